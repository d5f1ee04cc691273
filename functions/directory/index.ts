import { applicationRoutes } from '../../shared/api/routes/applications.ts';
import { directoryRoutes } from '../../shared/api/routes/directory.ts';
import { rootRoutes } from '../../shared/api/routes/root.ts';
import { type ApiHandler, serve } from '../../shared/http/serve.ts';
import { applicationHandlers } from './applications.ts';
import { groupHandlers } from './groups.ts';
import { loginHandlers } from './logins.ts';
import { policyHandlers } from './policy.ts';
import { realmHandlers } from './realms.ts';
import { segmentHandlers } from './segments.ts';
import { subjectHandlers } from './subjects.ts';
import { tokenHandlers } from './token.ts';
import { userHandlers } from './users.ts';

export const handler: ApiHandler = serve(
  { ...rootRoutes, ...applicationRoutes, ...directoryRoutes },
  {
    ...subjectHandlers,
    ...loginHandlers,
    ...segmentHandlers,
    ...realmHandlers,
    ...applicationHandlers,
    ...tokenHandlers,
    ...userHandlers,
    ...groupHandlers,
    ...policyHandlers,
  },
);
