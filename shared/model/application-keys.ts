import type { Fault } from './limits.ts';

const NAME = '[A-Za-z0-9][A-Za-z0-9._-]{0,63}';
const KEY = new RegExp(`^rgk_(${NAME})_([0-9a-f]{16})_[0-9a-f]{64}$`);

export function applicationNameFault(name: string): Fault | undefined {
  if (new RegExp(`^${NAME}$`).test(name)) return undefined;
  return { message: 'must be 1 to 64 ASCII letters, digits, ".", "_" and "-", and begin with a letter or digit' };
}

/** Which key of which application. This is no secret. */
export interface KeyName {
  application: string;
  id: string;
}

const randomHex = (bytes: number): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, '0')).join('');

/** The prefix is for secret scanners, and the name makes the key all that a client needs. */
export function newKey(application: string): string {
  return `rgk_${application}_${randomHex(8)}_${randomHex(32)}`;
}

export function readKey(key: string): KeyName | undefined {
  const [, application, id] = KEY.exec(key) ?? [];
  return application && id ? { application, id } : undefined;
}
