import type { Meaning } from './headings.ts';

export interface Column extends Meaning {
  index: number;
  heading: string;
  /** What `--map` calls it: its heading or, if that does not tell it from the others, "#3". */
  key: string;
  rank: number;
  known: boolean;
  mapped: boolean;
  /** Its filled cells, by row. */
  values: (string | undefined)[];
  /** It could have been taken for the name. */
  passedOver?: boolean;
}
