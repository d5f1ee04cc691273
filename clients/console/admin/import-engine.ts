// Loaded only when a file is chosen: the CSV parser is large, and few people need it.
export { MOST_FILE_BYTES } from '../../import/lines.ts';
export { readPeople } from '../../import/parse.ts';
export { planImport } from '../../import/plan.ts';
export { runImport } from '../../import/run.ts';
