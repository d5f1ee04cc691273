import { gatewayRoutes } from '../../shared/api/all-routes.ts';
import { Problem } from '../../shared/api/problem.ts';
import { API_FUNCTIONS } from '../../shared/api/route.ts';
import { ROOT_LOGIN } from '../../shared/model/names.ts';
import { type Call, DEMO_SEGMENT, DEMO_USERS, seedDemo, seedDemoKey, seedHelpdesk } from './demo.ts';
import { HELPDESK, HELPDESK_USERS } from './demo-helpdesk.ts';
import type { DevLine } from './dev-output.ts';
import { forgetAwsProfile } from './emulators.ts';
import { SetupError } from './errors.ts';
import { LocalFunction } from './functions.ts';
import { createGateway } from './gateway.ts';
import { withCleanUp } from './lifetime.ts';
import { close, listen, urlOf } from './servers.ts';
import { functionSpec, type LocalOptions, optionsFromEnvironment, startServices } from './services.ts';

function caller(url: string, token?: string): Call {
  return async (method, path, body, runAs) => {
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...(runAs && { 'x-run-as': runAs }) };
    const response = await fetch(`${url}/v1${path}`, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: (await response.json()) as object };
  };
}

async function rootToken(url: string, password: string | undefined): Promise<string | undefined> {
  const { body } = await caller(url)('POST', '/auth/login', { username: ROOT_LOGIN, password: password ?? '' });
  return (body as { accessToken?: string }).accessToken;
}

function welcome(url: string, { data, rootPassword: given }: LocalOptions, token: string | undefined): string {
  const lines = [
    `Realmgate is running at ${url}`,
    `The console is at ${url}/console/`,
    data.path ? `Data is kept in ${data.path}` : 'Data is kept in memory only',
    '',
  ];
  if (!token) {
    lines.push(
      `Sign in as ${ROOT_LOGIN} with the password that it has in this data. If that is lost, "recover-root --local" sets a new one.`,
    );
    return [...lines, '', `curl ${url}/v1/health`].join('\n');
  }
  lines.push(
    `Sign in as ${ROOT_LOGIN} with the password ${given ? 'in REALMGATE_ROOT_PASSWORD' : data.state.rootPassword}`,
  );
  const curl = `curl -sS -H 'Authorization: Bearer ${token}'`;
  if (data.state.demo !== 'complete') return [...lines, '', `${curl} ${url}/v1/me`].join('\n');
  const logins = [`admin-${DEMO_SEGMENT}`, ...Object.keys(DEMO_USERS)].join(', ');
  const question = JSON.stringify({
    principal: 'sales-west',
    action: 'browse',
    object: 'accounts/acme',
    explain: true,
  });
  lines.push(
    `The segment ${DEMO_SEGMENT} holds made-up demo data. Its logins started with the same password: ${logins}`,
    ...(data.state.helpdesk
      ? [
          `${HELPDESK} shows a policy and a shared record: ${[`admin-${HELPDESK}`, ...Object.keys(HELPDESK_USERS)].join(', ')}`,
        ]
      : []),
    ...(data.state.demoKey
      ? [`For a back end, a key that manages all segments: REALMGATE_KEY=${data.state.demoKey}`]
      : []),
    '',
  );
  return [
    ...lines,
    `${curl} -H 'Content-Type: application/json' -d '${question}' ${url}/v1/segments/${DEMO_SEGMENT}/check`,
  ].join('\n');
}

/** Serves the API on loopback until the process is told to stop. */
export function runDev({ empty, json }: { empty: boolean; json: boolean }): Promise<void> {
  return withCleanUp(async (defer) => {
    const options = optionsFromEnvironment(process.env);
    forgetAwsProfile();
    const functions = new Map<string, LocalFunction>();
    let ready = false;
    const gateway = createGateway(
      gatewayRoutes().map((route) => ({
        ...route,
        async invoke(event) {
          const target = functions.get(route.function);
          // Whoever waits for health expects the demo to be there too.
          if (!target || (route.path === '/v1/health' && !ready))
            throw new Problem('unavailable', 'Realmgate is still starting.');
          return target.invoke(event);
        },
      })),
    );
    const port = await listen(gateway, options.port).catch((error: NodeJS.ErrnoException) => {
      const cause =
        error.code === 'EADDRINUSE' ? 'is in use: stop what listens there, or' : `cannot be used (${error.code}):`;
      throw new SetupError(`Port ${options.port} ${cause} set REALMGATE_PORT to another port.`);
    });
    defer(() => close(gateway));

    // With --json, standard output holds that one line and nothing else.
    const onMail = json ? console.error : console.log;
    const { environment, table, rootPassword, ended } = await startServices(options, defer, onMail);
    for (const name of API_FUNCTIONS) functions.set(name, new LocalFunction(functionSpec(name, environment)));
    defer(() => Promise.all([...functions.values()].map((each) => each.stop())));

    const url = urlOf(port);
    const token = await rootToken(url, rootPassword);
    if (token && rootPassword && !empty) {
      await seedDemo(caller(url, token), options.data, rootPassword);
      await seedHelpdesk(caller(url, token), options.data, rootPassword);
      await seedDemoKey(caller(url, token), options.data);
    }
    const { state } = options.data;
    const line: DevLine = {
      url,
      pid: process.pid,
      rootPassword: token && !options.rootPassword ? state.rootPassword : undefined,
      rootToken: token,
      key: state.demoKey,
      dynamodb: table,
    };
    console.log(json ? JSON.stringify(line) : `\n${welcome(url, options, token)}\n`);
    ready = true;
    await ended;
    throw new SetupError('The emulators have stopped: start Realmgate again.');
  });
}
