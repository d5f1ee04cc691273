import { accessRoutes } from '../../shared/api/routes/access.ts';
import { authzenRoutes } from '../../shared/api/routes/authzen.ts';
import { type ApiHandler, serve } from '../../shared/http/serve.ts';
import { evaluationHandlers } from './authzen-evaluation.ts';
import { searchHandlers } from './authzen-search.ts';
import { checkHandlers } from './checks.ts';
import { pathHandlers } from './paths.ts';
import { scopeHandlers } from './scope.ts';

export const handler: ApiHandler = serve(
  { ...accessRoutes, ...authzenRoutes },
  { ...checkHandlers, ...scopeHandlers, ...pathHandlers, ...evaluationHandlers, ...searchHandlers },
);
