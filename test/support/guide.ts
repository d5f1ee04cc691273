import { readFileSync } from 'node:fs';
import { packageFile } from '../../infra/layout.ts';

/** The guide's blocks of code, in order. One that follows "Save this as `name`:" has that `file`. */
export const steps = [
  ...readFileSync(packageFile('docs/guide.md'), 'utf8').matchAll(
    /(?:Save this as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```/gms,
  ),
].map(([, file, language, code]) => ({ file, language, code }));
