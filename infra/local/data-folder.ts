import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from './errors.ts';

/** What a local stack remembers between runs. */
export interface LocalState {
  /** Names the table, and is the access key under which DynamoDB Local keeps it. */
  id: string;
  /** Kept only if it was generated, for then nobody else knows it. */
  rootPassword?: string;
  demo?: 'begun' | 'complete';
  helpdesk?: 'begun' | 'complete';
  /** The key of the demo's application, which the API shows only once. */
  demoKey?: string;
}

/** A stack that is running from a folder. `environment` is that of its functions, once they are up. */
export interface Tenancy {
  pid: number;
  environment?: Record<string, string>;
}

export const generatePassword = (): string => `${randomBytes(12).toString('base64url')}-Rg7`.replace(/^-/, 'x');

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Where a local stack keeps its data. Without a path it keeps nothing. */
export class DataFolder {
  readonly path: string | undefined;
  readonly state: LocalState;

  constructor(path: string | undefined) {
    this.path = path;
    this.state = this.#read<LocalState>('state.json') ?? { id: randomBytes(12).toString('hex') };
  }

  get exists(): boolean {
    return this.#read('state.json') !== undefined;
  }

  get tenant(): Tenancy | undefined {
    const tenancy = this.#read<Tenancy>('running.json');
    return tenancy && tenancy.pid !== process.pid && isAlive(tenancy.pid) ? tenancy : undefined;
  }

  remember(facts: Partial<LocalState>): void {
    this.#write('state.json', Object.assign(this.state, facts));
  }

  /** Two emulators on the same files would ruin them. */
  occupy(environment?: Record<string, string>): void {
    const { tenant } = this;
    if (tenant) {
      throw new SetupError(
        `Process ${tenant.pid} is using the data in ${this.path}: stop it, or set REALMGATE_DATA to another folder or to "memory".`,
      );
    }
    this.#write('running.json', { pid: process.pid, environment } satisfies Tenancy);
  }

  vacate(): void {
    if (this.path && !this.tenant) rmSync(join(this.path, 'running.json'), { force: true });
  }

  #read<T>(name: string): T | undefined {
    const file = this.path && join(this.path, name);
    return file && existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
  }

  #write(name: string, value: unknown): void {
    if (!this.path) return;
    const file = join(this.path, name);
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      writeFileSync(`${file}.new`, JSON.stringify(value), { mode: 0o600 });
      renameSync(`${file}.new`, file);
    } catch (error) {
      throw new SetupError(
        `${this.path} cannot be written (${(error as NodeJS.ErrnoException).code}): set REALMGATE_DATA to another folder or to "memory".`,
      );
    }
  }
}
