import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { Group } from '../../sdk/index.ts';
import { withQuery } from '../state/address.ts';
import { counted, figure } from '../ui/words.ts';
import { type Drawing, draw, type Placed } from './graph-layout.ts';
import type { Closeness, Reach } from './reach.ts';

// In pixels. A node's own size is in drawings.css too.
const NODE = { width: 160, height: 44 };
const STEP = { x: 196, y: 54 };
const MARGIN = 16;

const leftOf = (node: Placed): number => MARGIN + node.column * STEP.x;
const topOf = (node: Placed): number => MARGIN + node.row * STEP.y;

function curve({ from, to }: Drawing['edges'][number]): string {
  const [x1, y1] = [leftOf(from) + NODE.width, topOf(from) + NODE.height / 2];
  const [x2, y2] = [leftOf(to), topOf(to) + NODE.height / 2];
  const bend = (x1 + x2) / 2;
  return `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}`;
}

function Node({ node, closeness, chosen }: { node: Placed; closeness: Closeness | undefined; chosen: boolean }): VNode {
  const { name, label, final, disabled, memberOf } = node.group;
  const called = label ? `${name} (${label})` : name;
  const notes = [
    closeness,
    final && 'final',
    disabled && 'disabled',
    node.undrawn > 0 && `${figure(node.undrawn)} not drawn`,
    // Last, because the line is cut off where the room ends.
    label,
  ].filter(Boolean);
  return (
    <a
      class={['node', closeness, disabled && 'disabled'].filter(Boolean).join(' ')}
      href={withQuery({ group: name })}
      aria-current={chosen}
      title={memberOf.length ? `${called}, a member of ${memberOf.join(', ')}` : called}
      // Preact sets these through the style object, which the content security policy allows.
      style={{ left: `${leftOf(node)}px`, top: `${topOf(node)}px` }}
    >
      <span>{name}</span> {notes.length > 0 && <small>{notes.join(' · ')}</small>}
    </a>
  );
}

export function Graph({
  groups,
  chosen,
  reach,
}: {
  groups: Group[];
  chosen: Group | undefined;
  reach: Reach | undefined;
}): VNode {
  const frame = useRef<HTMLElement>(null);
  const { nodes, edges, columns, rows, candidates } = useMemo(
    () =>
      draw(
        groups,
        chosen,
        groups.filter(({ name }) => reach?.closeness.get(name) === 'member'),
      ),
    [groups, chosen, reach],
  );
  useLayoutEffect(() => {
    frame.current?.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }, [chosen?.name]);
  const width = 2 * MARGIN + (columns - 1) * STEP.x + NODE.width;
  const height = 2 * MARGIN + (rows - 1) * STEP.y + NODE.height;
  const reached = ({ group }: Placed): boolean => !!reach?.closeness.has(group.name);
  return (
    <>
      <section class="graph" ref={frame} aria-label="Graph of groups">
        <svg width={width} height={height} aria-hidden="true">
          {edges.map((edge) => (
            <path
              key={`${edge.from.group.name}/${edge.to.group.name}`}
              d={curve(edge)}
              class={reached(edge.from) && reached(edge.to) ? 'reached' : undefined}
            />
          ))}
        </svg>
        {nodes.map((node) => (
          <Node
            key={node.group.name}
            node={node}
            closeness={reach?.closeness.get(node.group.name)}
            chosen={node.group === chosen}
          />
        ))}
      </section>
      <p class="hint">
        A line joins a group to its members on the right.
        {nodes.length < candidates &&
          ` ${figure(nodes.length)} of ${counted(candidates, 'group')} are drawn: choose one to see what lies around it.`}{' '}
        {chosen && <a href={withQuery({ group: undefined })}>Back to the overview</a>}
      </p>
    </>
  );
}
