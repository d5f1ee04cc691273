import { Problem } from '../../shared/api/problem.ts';
import type { rootRoutes } from '../../shared/api/routes/root.ts';
import type { SubjectView } from '../../shared/api/schemas/identity.ts';
import { paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { Plan } from '../../shared/operations/plan.ts';
import { authorOf } from '../../shared/operations/session.ts';
import { createSubject, deleteSubject, describeSubject } from '../../shared/operations/subjects.ts';
import type { Reader } from '../../shared/store/reader.ts';
import { getSubject, readSubjects, type Subject } from '../../shared/store/subjects.ts';
import type { Stored } from '../../shared/store/table.ts';

const view = ({ name, description, version }: Subject): SubjectView => ({ name, description, version });

async function find(reader: Reader, name: string): Promise<Stored<Subject>> {
  const subject = await getSubject(reader, name);
  if (!subject) throw new Problem('not_found', `There is no subject named ${name}.`);
  return subject;
}

export const subjectHandlers: HandlersOf<typeof rootRoutes, 'Subject'> = {
  async createSubject({ body, reader, login }) {
    const plan = new Plan(reader, authorOf(login));
    const subject = await createSubject(plan, body.name, body.description ?? '');
    await plan.commit();
    return view(subject);
  },

  listSubjects: (request) => paginate(request, readSubjects, view),

  getSubject: async ({ params, reader }) => view(await find(reader, params.name)),

  async updateSubject({ params, body, reader, login, requireVersion }) {
    const before = await find(reader, params.name);
    requireVersion(before.version);
    const plan = new Plan(reader, authorOf(login));
    const subject = body.description === undefined ? before : describeSubject(plan, before, body.description ?? '');
    await plan.commit();
    return view(subject);
  },

  async deleteSubject({ params, reader, login, requireVersion }) {
    const subject = await find(reader, params.name);
    requireVersion(subject.version);
    const plan = new Plan(reader, authorOf(login));
    await deleteSubject(plan, subject);
    await plan.commit();
    return undefined;
  },
};
