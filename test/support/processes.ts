import { execFileSync } from 'node:child_process';

/** Each living process as [pid, ppid, state, name]. */
export function processes() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,comm='], { encoding: 'utf8' }).trim().split('\n');
  return lines.map((line) => line.trim().split(/\s+/)).filter(([, , state]) => !state.startsWith('Z'));
}

export const descendants = (parent, all = processes()) =>
  all.filter(([, ppid]) => ppid === `${parent}`).flatMap((child) => [child, ...descendants(child[0], all)]);

export const survivorsOf = (family) => processes().filter(([pid]) => family.some(([own]) => own === pid));
