import { recoveryRoutes } from '../../shared/api/routes/recovery.ts';
import { tenancyRoutes } from '../../shared/api/routes/tenancy.ts';
import { type ApiHandler, serve } from '../../shared/http/serve.ts';
import { changeHandlers } from './changes.ts';
import { eraseHandlers } from './erase.ts';
import { exportHandlers } from './export.ts';
import { findingHandlers } from './findings.ts';
import { jobHandlers } from './jobs.ts';
import { loadHandlers } from './load.ts';

export const handler: ApiHandler = serve(
  { ...recoveryRoutes, ...tenancyRoutes },
  { ...changeHandlers, ...jobHandlers, ...findingHandlers, ...exportHandlers, ...loadHandlers, ...eraseHandlers },
);
