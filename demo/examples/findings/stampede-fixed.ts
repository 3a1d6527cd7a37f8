// Twenty components ask for the same user at once. How many requests go out?

type User = { id: string };

let requestCount = 0;

async function fetchUser(id: string): Promise<User> {
  requestCount++;
  await new Promise((resolve) => setTimeout(resolve, 20));
  return { id };
}

const users = new Map<string, Promise<User>>();

function getUser(id: string): Promise<User> {
  if (users.has(id)) return users.get(id) as Promise<User>;
  // The fix: store the promise, so that later callers share it.
  const user = fetchUser(id);
  users.set(id, user);
  user.catch(() => users.delete(id));
  return user;
}

await Promise.all(Array.from({ length: 20 }, () => getUser('ann')));
console.log(requestCount);
