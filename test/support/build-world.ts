import { newSegment, until } from './client.ts';
import { LONG_AGO, USERS } from './worlds.ts';

/** Sends what `request` makes of a time just ahead, and returns once that time has come. */
export async function runOut(request) {
  for (let margin = 300; ; margin *= 3) {
    const soon = new Date(Date.now() + margin).toISOString();
    try {
      await request(soon);
    } catch (error) {
      // On a slow machine the time may have passed on the way.
      if (Date.now() > Date.parse(soon) && margin < 10_000) continue;
      throw error;
    }
    return until(() => Date.now() > Date.parse(soon), 'the time to come');
  }
}

/** Builds the world through the API. Root makes the objects, because nobody else may be able to. */
export async function build(url, world) {
  const built = await newSegment(url, { people: Object.fromEntries(USERS.map((name) => [name, {}])) });
  const { admin, root } = built;
  for (const [name, group] of Object.entries(world.groups)) await admin.post('groups', { name, ...group });
  for (const [name, { activeUntil, groupsUntil, ...user }] of Object.entries(world.users))
    await admin.patch(`users/${name}`, user);
  await admin.patch('', { security: world.security, basicIncludesSubgroups: world.basicIncludesSubgroups });
  for (const [path, security] of Object.entries(world.objects)) await root.make(path, security);
  if (!world.collections) return built;
  await admin.ok('PUT', 'policy', { collections: world.collections });
  await Promise.all(
    Object.entries(world.users).map(([name, user]) =>
      runOut((soon) => admin.patch(`users/${name}`, JSON.stringify(user).replaceAll(LONG_AGO, soon))),
    ),
  );
  return built;
}
