import { requireOptions } from './arguments.ts';

export interface Page<T> {
  items: T[];
  /** Only its absence means the end: a page may be short, or empty, and still have one. */
  cursor?: string;
}

export interface PageOptions {
  limit?: number;
  cursor?: string;
}

/** A list that is fetched as it is read. `for await` gives every item. */
export class Listing<T> implements AsyncIterable<T> {
  readonly page: (options?: PageOptions) => Promise<Page<T>>;

  constructor(fetchPage: (query: object) => Promise<Page<T>>, filters: object = {}) {
    this.page = async (paging = {}) =>
      fetchPage({ ...requireOptions('The filters', filters), ...requireOptions('The options', paging) });
  }

  async *pages(options: PageOptions = {}): AsyncGenerator<Page<T>> {
    let { limit, cursor } = requireOptions('The options', options, ['limit', 'cursor']);
    do {
      const page = await this.page({ limit, cursor });
      yield page;
      ({ cursor } = page);
    } while (cursor !== undefined);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    for await (const { items } of this.pages()) yield* items;
  }

  async all(): Promise<T[]> {
    const all: T[] = [];
    for await (const { items } of this.pages({ limit: 1000 })) all.push(...items);
    return all;
  }
}
