// Twenty components ask for the same user at once. How many requests go out?

type User = { id: string };

let requestCount = 0;

async function fetchUser(id: string): Promise<User> {
  requestCount++;
  await new Promise((resolve) => setTimeout(resolve, 20));
  return { id };
}

const users = new Map<string, User>();

async function getUser(id: string): Promise<User> {
  if (users.has(id)) return users.get(id) as User;
  // The bug: nothing is stored until the response arrives.
  const user = await fetchUser(id);
  users.set(id, user);
  return user;
}

await Promise.all(Array.from({ length: 20 }, () => getUser('ann')));
console.log(requestCount);
