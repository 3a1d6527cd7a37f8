// The server is down for one request. How many of ten calls fail?

let isServerUp = false;

async function fetchSetting(name: string): Promise<string> {
  if (!isServerUp) throw new Error('503 Service Unavailable');
  return `${name}: dark`;
}

const settings = new Map<string, Promise<string>>();

function getSetting(name: string): Promise<string> {
  if (settings.has(name)) return settings.get(name) as Promise<string>;
  const setting = fetchSetting(name);
  settings.set(name, setting);
  // The fix: delete the entry if its promise rejects.
  setting.catch(() => settings.delete(name));
  return setting;
}

let failureCount = 0;
for (let i = 0; i < 10; i++) {
  await getSetting('theme').catch(() => failureCount++);
  isServerUp = true;
}
console.log(failureCount);
