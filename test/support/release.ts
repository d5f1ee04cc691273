// The first release, built from the repository's history, for the tests of what an older reader does.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../infra/layout.ts';

const COMMIT = 'f160a4d';
const cwd = packageFile('');

/** False in a shallow clone. */
export const hasRelease = spawnSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd }).status === 0;

/** Its `dist` folder. It is built once, and kept beside the installed packages. */
export function releaseBuild() {
  const cache = packageFile('node_modules/.cache');
  const folder = join(cache, `realmgate-${COMMIT}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(packageFile('dist/release-'));
    try {
      execFileSync('tar', ['-x', '-C', draft], {
        input: execFileSync('git', ['archive', COMMIT], { cwd, maxBuffer: 1e8 }),
      });
      symlinkSync(packageFile('node_modules'), join(draft, 'node_modules'));
      execFileSync(process.execPath, ['scripts/build.ts'], { cwd: draft });
      if (!existsSync(folder)) renameSync(join(draft, 'dist'), folder);
    } finally {
      rmSync(draft, { recursive: true });
    }
  }
  return folder;
}
