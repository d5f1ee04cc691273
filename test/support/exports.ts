import { clientOf } from './sdk.ts';

/** The lines of a segment's export file. */
export const exportOf = (api, name = api.segment) => Array.fromAsync(clientOf(api).segments.export(name));

export const load = (api, name, lines, options) =>
  clientOf(api, { retries: 0 }).segments.load(name, () => lines, options);

export async function erase(root, name = root.segment) {
  await root.in(name).patch('', { disabled: true });
  await clientOf(root).segments.erase(name);
}
