// Each function does its usual work, which it can only do if IAM grants it what the template says.
import { administratorOf } from '../../shared/model/names.ts';
import { RealmgateClient } from '../sdk/index.ts';
import { type Check, demand, ifFound, inTime } from './scratch.ts';

export const directory: Check = async ({ admin, name }) => {
  const { groups, users } = admin.segment(name);
  await groups.create({ name: 'Team' });
  await users.create({ name: 'member', external: true, groups: ['Team'] });
  demand((await users.get('member')).groups.includes('Team'), 'A new user is not in the group that it was given.');
  return 'The directory function writes and reads groups and users.';
};

export const objects: Check = async ({ admin, name }) => {
  const segment = admin.segment(name);
  const { path } = await segment.objects.create('notes', { attributes: { draft: 1 } });
  await segment.objects.update(path, { attributes: { draft: 2 } });
  const [listed] = await segment.objects.list('notes').all();
  demand(JSON.stringify(listed?.attributes) === '{"draft":2}', 'A list does not show the change that was just made.');
  await segment.objects.delete(path);
  demand(!(await ifFound(segment.objects.get(path))), 'An object can be read after it was deleted.');
  return 'The objects function creates, changes, lists and deletes an object.';
};

export const access: Check = async ({ admin, name }) => {
  const segment = admin.segment(name);
  await segment.groups.create({ name: 'Readers' });
  await segment.users.create({ name: 'reader', external: true, groups: ['Readers'] });
  const { path } = await segment.objects.create('files', { security: { owningGroups: ['Readers'], browse: 'basic' } });
  const mayBrowse = (): Promise<boolean> => segment.may('browse', path, { principal: 'reader' });
  demand(await mayBrowse(), 'A member of the owning group was denied.');
  await segment.users.update('reader', { groups: [] });
  demand(!(await mayBrowse()), 'A user was still allowed after leaving the owning group.');
  return 'The access function allows a member, and denies the next check after a revocation.';
};

export const recovery: Check = async ({ admin, name }) => {
  const { groups, changes } = admin.segment(name);
  await groups.create({ name: 'Mistake' });
  const [change] = (await changes.list({ target: 'groups/Mistake' }).page()).items;
  demand(!!change, 'A change is missing from the history.');
  await changes.undo(change.id);
  demand(!(await ifFound(groups.get('Mistake'))), 'A change is still in force after it was undone.');
  return 'The recovery function reads the history and undoes a change.';
};

export const keys: Check = async ({ url, root, name, fetch }) => {
  await root.applications.create({ name, description: 'Made by realmgate doctor', access: 'decide', segments: [name] });
  const { key } = await root.applications.keys.create(name);
  await new RealmgateClient({ url, key, fetch }).segment(name).scope({ principal: administratorOf(name) });
  return "An application's key gets a token from Cognito, and the API accepts it.";
};

export const jobs: Check = async (scratch) => {
  const segment = scratch.admin.segment(scratch.name);
  const top = await segment.objects.create('folders');
  const { path } = await segment.objects.create(`${top.path}/pages`, { security: { delete: 'basic' } });
  const { id } = await segment.security.update(top.path, { delete: 'private' }, { recursive: true });
  const job = await inTime(scratch, (signal) => segment.jobs.wait(id, { signal }));
  demand(job.status === 'done', `The job failed. ${job.error}`);
  demand((await segment.security.get(path)).delete === 'private', 'The job ended without making its change.');
  return "A recursive change goes through the table's stream to the jobs function, which carries it out.";
};
