import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { GRPC } from '@cerbos/grpc';
import { close, listen } from '../../../infra/local/servers.ts';
import { until } from '../../support/client.ts';

const POLICY = {
  apiVersion: 'api.cerbos.dev/v1',
  resourcePolicy: {
    version: 'default',
    resource: 'doc',
    rules: [
      {
        actions: ['browse'],
        effect: 'EFFECT_ALLOW',
        roles: ['user'],
        condition: { match: { expr: 'R.attr.owner == P.id || hasIntersection(R.attr.groups, P.attr.reach)' } },
      },
    ],
  },
};

async function freeAddress() {
  const server = createServer();
  await listen(server);
  const { port } = server.address();
  await close(server);
  return `127.0.0.1:${port}`;
}

/** On loopback, over gRPC, with no audit log and no telemetry. */
export async function startCerbos(defer, scratch) {
  const [grpcListenAddr, httpListenAddr] = [await freeAddress(), await freeAddress()];
  const [directory, config] = [join(scratch, 'policies'), join(scratch, 'cerbos.json')];
  mkdirSync(directory);
  writeFileSync(join(directory, 'doc.json'), JSON.stringify(POLICY));
  writeFileSync(
    config,
    JSON.stringify({
      server: { grpcListenAddr, httpListenAddr },
      storage: { driver: 'disk', disk: { directory } },
      telemetry: { disabled: true },
    }),
  );
  const binary = join(import.meta.dirname, 'node_modules/@cerbos/cerbos-linux-x64/cerbos-linux-x64');
  const server = spawn(binary, ['server', `--config=${config}`, '--log-level=error'], {
    env: { CERBOS_NO_TELEMETRY: '1' },
    stdio: ['ignore', 2, 2],
  });
  defer(() => server.kill());
  await until(
    () =>
      fetch(`http://${httpListenAddr}/_cerbos/health`).then(
        ({ ok }) => ok,
        () => false,
      ),
    'Cerbos',
  );
  const client = new GRPC(grpcListenAddr, { tls: false });
  defer(() => client.close());
  return {
    check: ({ user, object }) =>
      client.isAllowed({
        principal: { id: user.name, roles: ['user'], attr: { reach: user.reach } },
        resource: { kind: 'doc', id: 'doc', attr: { owner: object.owner, groups: object.groups } },
        action: 'browse',
      }),
  };
}
