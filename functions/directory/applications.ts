import { Problem } from '../../shared/api/problem.ts';
import type { ApplicationPatch, applicationRoutes } from '../../shared/api/routes/applications.ts';
import type { ApplicationView } from '../../shared/api/schemas/applications.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { dropKeyUsers } from '../../shared/identity/key-tokens.ts';
import { applicationNameFault, newKey } from '../../shared/model/application-keys.ts';
import { fold, nameSet } from '../../shared/model/names.ts';
import {
  addKey,
  applicationState,
  changeApplication,
  createApplication,
  deleteApplication,
} from '../../shared/operations/applications.ts';
import { Plan } from '../../shared/operations/plan.ts';
import { unknownReference } from '../../shared/operations/resolve-owners.ts';
import { authorOf } from '../../shared/operations/session.ts';
import { given } from '../../shared/operations/states.ts';
import { type Application, getApplication, readApplications } from '../../shared/store/applications.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { getSegment } from '../../shared/store/segments.ts';
import type { Stored } from '../../shared/store/table.ts';

function view(application: Application): ApplicationView {
  const keys = application.keys.map(({ id, createdAt }) => ({ id, createdAt }));
  return { ...applicationState(application), keys, version: application.version };
}

async function find(reader: Reader, name: string): Promise<Stored<Application>> {
  const application = await getApplication(reader, name);
  if (application) return application;
  // What cannot be a name may be a key, pasted in the wrong place.
  throw new Problem(
    'not_found',
    `There is no application ${applicationNameFault(name) ? 'of this name' : `named ${name}`}.`,
  );
}

/** A misspelt name would give access to whoever takes it later. One that is `held` already may stay. */
async function resolveSegments(
  reader: Reader,
  names: string[] | 'all',
  held: string[] | 'all' = [],
): Promise<string[] | 'all'> {
  if (names === 'all') return names;
  const kept = new Map((held === 'all' ? [] : held).map((name) => [fold(name), name]));
  const resolve = async (name: string): Promise<string> => {
    const known = kept.get(fold(name)) ?? (await getSegment(reader, name))?.name;
    if (!known) throw unknownReference('segments', `names ${name}, which is not a segment`);
    return known;
  };
  return nameSet(await Promise.all(names.map(resolve)));
}

const settingsIn = ({ description, disabled }: ApplicationPatch): Partial<Application> =>
  given({ description: description === null ? '' : description, disabled });

export const applicationHandlers: HandlersOf<typeof applicationRoutes, 'Application' | 'Key'> = {
  async createApplication({ body, reader, login }) {
    const plan = new Plan(reader, authorOf(login));
    const segments = await resolveSegments(reader, body.segments);
    const application = await createApplication(plan, {
      ...settingsIn(body),
      name: body.name,
      access: body.access,
      segments,
    });
    await plan.commit();
    return view(application);
  },

  listApplications: (request) => paginate(request, readApplications, view),

  getApplication: async ({ params, reader }) => view(await find(reader, params.name)),

  async updateApplication({ params, body, reader, login, requireVersion }) {
    const before = await find(reader, params.name);
    requireVersion(before.version);
    const segments = body.segments && (await resolveSegments(reader, body.segments, before.segments));
    const plan = new Plan(reader, authorOf(login));
    const application = changeApplication(plan, before, {
      ...settingsIn(body),
      ...given({ access: body.access, segments }),
    });
    await plan.commit();
    return view(application);
  },

  async deleteApplication({ params, reader, login, requireVersion }) {
    const application = await find(reader, params.name);
    requireVersion(application.version);
    const plan = new Plan(reader, authorOf(login));
    deleteApplication(plan, application);
    await plan.commit();
    await dropKeyUsers(application.name, application.keys);
    return undefined;
  },

  async createKey({ params, reader, login }) {
    const application = await find(reader, params.name);
    const plan = new Plan(reader, authorOf(login));
    const key = newKey(application.name);
    const id = addKey(plan, application, key);
    await plan.commit();
    return { id, key };
  },

  async deleteKey({ params, reader, login, requireVersion }) {
    const application = await find(reader, params.name);
    requireVersion(application.version);
    const keys = application.keys.filter(({ id }) => id !== params.id);
    if (keys.length === application.keys.length)
      throw new Problem('not_found', `${application.name} has no key with this id.`);
    const plan = new Plan(reader, authorOf(login));
    changeApplication(plan, application, { keys });
    await plan.commit();
    await dropKeyUsers(application.name, [params]);
    return undefined;
  },
};
