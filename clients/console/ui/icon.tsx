import type { VNode } from 'preact';

const RING = 'M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18';
const PERSON = 'M12 4a4 4 0 1 0 0 8a4 4 0 0 0 0-8M5 20c1-4 4-5 7-5s6 1 7 5';

const SHAPES = {
  home: 'M4 11l8-7l8 7v9h-5v-6H9v6H4z',
  folder: 'M3 6h6l2 2h10v11H3z',
  question: `${RING}M9.5 9.5a2.5 2.5 0 1 1 4 2c-1 .7-1.5 1-1.5 2M12 17v.1`,
  person: PERSON,
  graph: 'M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4',
  upload: 'M12 15V4M8 8l4-4l4 4M4 15v5h16v-5',
  clock: `${RING}M12 7v5l3 2`,
  back: 'M4 5v5h5M4.5 10a8 8 0 1 1 .5 5',
  warning: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  list: 'M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1',
  sliders: 'M4 8h16M4 16h16M9 5v6M15 13v6',
  key: 'M8 11a4 4 0 1 0 0 8a4 4 0 0 0 0-8M11 12l8-8M16 7l3 3',
  layers: 'M12 4l9 5l-9 5l-9-5zM3 14l9 5l9-5',
  server: 'M4 4h16v7H4zM4 13h16v7H4zM8 7.5h.1M8 16.5h.1',
  card: 'M3 5h18v14H3zM7 10h4M7 14h10',
  out: 'M10 4H5v16h5M10 12h10M16 8l4 4l-4 4',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  shield: 'M12 3l8 3v6c0 4-3 7.5-8 9c-5-1.5-8-5-8-9V6z',
  check: 'M5 13l5 5l9-11',
  cross: 'M6 6l12 12M18 6L6 18',
  plus: 'M12 5v14M5 12h14',
  menu: 'M4 6h16M4 12h16M4 18h16',
};

export type IconName = keyof typeof SHAPES;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={SHAPES[name]} />
    </svg>
  );
}
