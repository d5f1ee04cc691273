import { API_FUNCTIONS, type ApiFunction, gatewayPath, type Route, routeKey } from './route.ts';
import { accessRoutes } from './routes/access.ts';
import { applicationRoutes } from './routes/applications.ts';
import { authRoutes } from './routes/auth.ts';
import { authzenRoutes } from './routes/authzen.ts';
import { directoryRoutes } from './routes/directory.ts';
import { objectRoutes } from './routes/objects.ts';
import { recoveryRoutes } from './routes/recovery.ts';
import { rootRoutes } from './routes/root.ts';
import { tenancyRoutes } from './routes/tenancy.ts';

export const routes = {
  ...authRoutes,
  ...rootRoutes,
  ...applicationRoutes,
  ...directoryRoutes,
  ...objectRoutes,
  ...accessRoutes,
  ...authzenRoutes,
  ...recoveryRoutes,
  ...tenancyRoutes,
};

const ROUTES_BY_FUNCTION: Record<ApiFunction, Record<string, Route>> = {
  auth: authRoutes,
  directory: { ...rootRoutes, ...applicationRoutes, ...directoryRoutes },
  objects: objectRoutes,
  access: { ...accessRoutes, ...authzenRoutes },
  recovery: { ...recoveryRoutes, ...tenancyRoutes },
  // A route cannot end in "/", so /console/ is reached through one that takes every GET that no other does.
  console: {
    start: { method: 'GET', path: '/', audience: 'anyone', summary: 'Leads to the console' },
    files: { method: 'GET', path: '/{path}', audience: 'anyone', summary: 'The console and the OpenAPI document' },
  },
};

export interface GatewayRoute {
  method: Route['method'];
  path: string;
  function: ApiFunction;
  needsToken: boolean;
}

/** What a gateway has to know, in AWS or locally. */
export function gatewayRoutes(): GatewayRoute[] {
  const byKey = new Map<string, GatewayRoute>();
  for (const name of API_FUNCTIONS) {
    for (const route of Object.values(ROUTES_BY_FUNCTION[name])) {
      const needsToken = route.audience !== 'anyone';
      byKey.set(routeKey(route), { method: route.method, path: gatewayPath(route), function: name, needsToken });
    }
  }
  return [...byKey.values()];
}
