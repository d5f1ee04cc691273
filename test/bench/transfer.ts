// One load or export, with the built SDK and the built handler in this process, so that its memory is that of both.
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../../infra/layout.ts';

const [token, segment, command, file] = process.argv.slice(2);
const [{ RealmgateClient }, { handler }] = await Promise.all(
  ['dist/client.js', 'dist/functions/recovery/index.mjs'].map((path) => import(pathToFileURL(packageFile(path)))),
);

let heldMegabytes = 0;
async function toHandler(address, { method, headers, body }) {
  const { pathname, search } = new URL(address);
  const routeKey = `${method} ${pathname.replace(segment, '{segment}')}`;
  const answer = await handler(
    { routeKey, rawQueryString: search.slice(1), pathParameters: { segment }, headers, body, requestContext: {} },
    {},
  );
  gc();
  heldMegabytes = Math.max(heldMegabytes, process.memoryUsage().heapUsed / 1e6);
  return new Response(answer.body, { status: answer.statusCode });
}

const { segments } = new RealmgateClient({ url: 'http://localhost', tokens: { accessToken: token }, fetch: toHandler });
const start = performance.now();
await (command === 'load'
  ? segments.load(segment, () => createReadStream(file))
  : pipeline(segments.export(segment), createWriteStream(file)));
console.log(
  JSON.stringify({
    seconds: (performance.now() - start) / 1000,
    heldMegabytes,
  }),
);
process.exit();
