// Export, load and erasure each take many requests.
import type { SegmentView } from '../../shared/api/schemas/identity.ts';
import { LIMITS } from '../../shared/model/limits.ts';
import { invalid, kindOf, requireFunctions, requireOptions } from './arguments.ts';
import { isRealmgateError, RealmgateError } from './errors.ts';
import { type Chunks, damaged, type Line, readFile, writeFile } from './export-file.ts';
import { Listing } from './listing.ts';
import { poll } from './poll.ts';
import type { Transport } from './transport.ts';

export interface ExportOptions {
  onProgress?(lines: number): void;
  /** Called at the end if users, groups or security changed while the export ran, so that it may mix two states. */
  onDisturbed?(): void;
}

export async function* exportSegment(
  api: Transport,
  segment: string,
  options: ExportOptions = {},
): AsyncGenerator<string> {
  const { onProgress, onDisturbed } = requireOptions('The options', options, ['onProgress', 'onDisturbed']);
  requireFunctions(options, 'onProgress', 'onDisturbed');
  const params = { segment };
  const listing = new Listing((query) => api.send('GET /v1/segments/{segment}/export', { params, options: query }));
  // The first request is the one that says whether this caller may export at all.
  const [first] = (await listing.page({ limit: 1 })).items;
  const [newest] = (await api.send('GET /v1/segments/{segment}/changes', { params, options: { limit: 1 } })).items;
  let [count, disturbed] = [0, false];

  async function* lines(): AsyncGenerator<Line> {
    for await (const { items } of listing.pages({ limit: LIMITS.pageItems })) {
      disturbed ||= items.some((line) => line.type === 'change' && `${line.id}` > (newest?.id ?? ''));
      yield* items;
      count += items.length;
      onProgress?.(count);
    }
    if (disturbed) onDisturbed?.();
  }
  yield* writeFile(`${first?.name}`, lines(), () => ({ disturbed }));
}

export interface LoadOptions {
  /** For root: by principal, the login here that is the same person. */
  logins?: Record<string, string>;
  /** For root: a principal whose very subject still exists in this deployment is that person. */
  samePeople?: boolean;
  /** Check the file, and write nothing. */
  dryRun?: boolean;
  onProgress?(progress: { step: 'checking' | 'loading'; done: number; total: number }): void;
}

interface Summary {
  from: string;
  total: number;
  fingerprint: string;
}

async function summarize(chunks: Chunks, logins: Record<string, string>): Promise<Summary> {
  const summary = { from: '', total: 0, fingerprint: '' };
  const unmet = new Set(Object.keys(logins));
  for await (const { line, check } of readFile(chunks)) {
    if (line.type === 'header') summary.from = `${line.segment}`;
    else if (line.type === 'end') summary.fingerprint = check;
    else summary.total++;
    if (line.type === 'user') unmet.delete(`${line.name}`);
  }
  const [stranger] = unmet;
  if (stranger !== undefined)
    throw invalid(`A login is given for ${stranger}, and the export has no principal of that spelling.`);
  return summary;
}

interface Batch {
  start: number;
  lines: Line[];
  numbers: number[];
}

const BATCH_BYTES = LIMITS.bodyBytes / 4;

/** The last batch is held back until the file has proved to be the one that was checked. */
async function* batchesOf(chunks: Chunks, { fingerprint }: Summary): AsyncGenerator<Batch> {
  let [batch, bytes]: [Batch, number] = [{ start: 0, lines: [], numbers: [] }, 0];
  for await (const { number, line, check, size } of readFile(chunks)) {
    if (line.type === 'end' && check !== fingerprint)
      throw damaged(number, 'the file has changed since it was checked.');
    if (line.type === 'header' || line.type === 'end') continue;
    if (bytes > BATCH_BYTES || batch.lines.length === LIMITS.pageItems) {
      yield batch;
      [batch, bytes] = [{ start: batch.start + batch.lines.length, lines: [], numbers: [] }, 0];
    }
    batch.lines.push(line);
    batch.numbers.push(number);
    bytes += size;
  }
  yield batch;
}

/** The server counts the lines of one request, and people those of the file. */
function withLineNumber(error: unknown, { numbers }: Batch): never {
  const [first] = isRealmgateError(error) ? error.errors : [];
  const [, index, field] = /^lines\.(\d+)\.?(.*)/.exec(first?.field ?? '') ?? [];
  if (!isRealmgateError(error) || !index) throw error;
  const message = `Line ${numbers[Number(index)]} of the export: ${field ? `${field} ` : ''}${first?.message}`;
  throw new RealmgateError(error.code, message, error);
}

export async function loadSegment(
  api: Transport,
  segment: string,
  open: () => Chunks,
  options: LoadOptions = {},
): Promise<{ lines: number }> {
  const {
    logins = {},
    samePeople,
    dryRun,
    onProgress,
  } = requireOptions('The options', options, ['logins', 'samePeople', 'dryRun', 'onProgress']);
  requireFunctions(options, 'onProgress');
  if (typeof open !== 'function')
    throw invalid(`The export is read several times, so give a function that opens it, and not ${kindOf(open)}.`);
  const summary = await summarize(open(), requireOptions('logins', logins));
  const { total } = summary;

  const send = async (batch: Batch, query: { dryRun?: true }): Promise<number> => {
    const { start, lines } = batch;
    const named = lines.flatMap(({ type, name }) =>
      type === 'user' && Object.hasOwn(logins, `${name}`) ? `${name}` : [],
    );
    const people = { samePeople, logins: named.map((principal) => ({ principal, login: `${logins[principal]}` })) };
    const call = { params: { segment }, options: query, body: { ...summary, ...people, start, lines: lines as never } };
    return (await api.send('POST /v1/segments/{segment}/load', call).catch((error) => withLineNumber(error, batch)))
      .loaded;
  };
  for await (const batch of batchesOf(open(), summary)) {
    await send(batch, { dryRun: true });
    onProgress?.({ step: 'checking', done: batch.start + batch.lines.length, total });
  }
  if (dryRun) return { lines: total };

  let done = 0;
  for await (const batch of batchesOf(open(), summary)) {
    while (done < batch.start + batch.lines.length) {
      done = await send(batch, {});
      if (done < batch.start)
        throw new RealmgateError('conflict', `The load of ${segment} was begun anew meanwhile. Run it again.`);
      onProgress?.({ step: 'loading', done, total });
    }
  }
  return { lines: total };
}

export interface EraseOptions {
  onProgress?(removed: number): void;
  signal?: AbortSignal;
}

export async function eraseSegment(api: Transport, segment: string, options: EraseOptions = {}): Promise<void> {
  const { onProgress, signal } = requireOptions('The options', options, ['onProgress', 'signal']);
  requireFunctions(options, 'onProgress');
  const params = { segment };
  await api.send('DELETE /v1/segments/{segment}', { params });
  await poll(signal, async () => {
    const found = await api.send('GET /v1/segments/{segment}', { params }).catch((error: unknown) => {
      if (!isRealmgateError(error, 'not_found')) throw error;
    });
    const { erasure }: Partial<SegmentView> = found ?? {};
    if (!erasure) return true;
    if (erasure.status === 'failed')
      throw new RealmgateError(
        'unavailable',
        `The erasure has stopped. ${erasure.error} To resume it, erase the segment again.`,
      );
    onProgress?.(erasure.removed);
    return undefined;
  });
}
