import { fold } from '../../shared/model/names.ts';
import type { StoredObject } from '../sdk/index.ts';
import type { UserLine } from './lines.ts';

export interface Contact {
  /** Undefined for one that an earlier line has yet to create. */
  path?: string;
  name?: string;
  alias?: string;
  owningUser?: string;
}

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The segment's contacts, and those that the import will add. */
export class Contacts {
  readonly #byKey = new Map<string, Contact[]>();

  constructor(objects: StoredObject[]) {
    for (const { path, attributes, security } of objects) {
      const { name, alias } = (attributes ?? {}) as Record<string, unknown>;
      this.add({ path, name: textOf(name), alias: textOf(alias), owningUser: security.owningUser });
    }
  }

  add(contact: Contact): Contact {
    const keys = [
      contact.path && `path/${contact.path}`,
      contact.name && `name/${fold(contact.name)}`,
      contact.alias && `alias/${fold(contact.alias)}`,
    ];
    for (const key of keys) {
      if (key && !this.#byKey.get(key)?.push(contact)) this.#byKey.set(key, [contact]);
    }
    return contact;
  }

  at(path: string): Contact | undefined {
    return this.#byKey.get(`path/${path}`)?.[0];
  }

  /** By alias, then by full name. More than one is an ambiguity. */
  matching({ alias, fullName }: UserLine): Contact[] {
    const byAlias = alias ? this.#byKey.get(`alias/${fold(alias)}`) : undefined;
    return byAlias ?? (fullName ? this.#byKey.get(`name/${fold(fullName)}`) : undefined) ?? [];
  }
}
