import type { rootRoutes } from '../../shared/api/routes/root.ts';
import { fromArray, inTurn, paginate } from '../../shared/http/paging.ts';
import type { HandlersOf } from '../../shared/http/request.ts';
import { DEFAULT_REALM } from '../../shared/model/names.ts';
import { readLogins } from '../../shared/store/logins.ts';
import { readRealmNames, readSegments } from '../../shared/store/segments.ts';

export const realmHandlers: HandlersOf<typeof rootRoutes, 'Realm'> = {
  listRealms: (request) =>
    paginate(request, inTurn(fromArray([{ name: DEFAULT_REALM }]), readSegments), ({ name }) => ({ name })),

  listLoginRealm: (request) =>
    paginate(request, readLogins, ({ name, subject }) => ({ name, kind: 'login' as const, subject })),

  listRealm: (request) =>
    paginate(
      request,
      (range) => readRealmNames(request.session.realm.segment.name, range),
      ({ name, kind, subject, deleted }) => (deleted ? undefined : { name, kind, subject }),
    ),
};
