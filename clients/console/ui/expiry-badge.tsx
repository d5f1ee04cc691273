import type { VNode } from 'preact';
import { hasCome } from '../../../shared/model/expiry.ts';
import { Badge } from './layout.tsx';
import { timeInWords } from './words.ts';

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

export function ExpiryBadge({ at }: { at: string | undefined }): VNode | null {
  if (at === undefined) return null;
  const over = hasCome(at);
  return (
    <>
      {' '}
      <Badge tone={over ? 'bad' : 'warn'}>
        {over ? 'expired' : 'expires'} <span title={timeInWords(at)}>{DAY.format(new Date(at))}</span>
      </Badge>
    </>
  );
}
