import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { client } from '../state/client.ts';
import { keepingTabOpen } from '../state/keep-open.ts';
import { ProgressBar } from '../ui/progress.tsx';
import { ResultDialog } from '../ui/result-dialog.tsx';
import { Notice } from '../ui/states.tsx';

interface Export {
  file: File;
  disturbed: boolean;
}

const LINES_IN_A_PART = 1000;

async function gather(name: string, signal: AbortSignal, onProgress: (lines: number) => void): Promise<Export> {
  let disturbed = false;
  const onDisturbed = (): void => {
    disturbed = true;
  };
  // A browser can move blobs to disk, which it cannot do with text.
  const parts: Blob[] = [];
  const lines: string[] = [];
  for await (const line of client.segments.export(name, { onProgress, onDisturbed })) {
    signal.throwIfAborted();
    if (lines.push(line) === LINES_IN_A_PART) parts.push(new Blob(lines.splice(0)));
  }
  const day = new Date().toISOString().slice(0, 10);
  return { file: new File([...parts, ...lines], `${name}-${day}.jsonl`, { type: 'application/jsonl' }), disturbed };
}

function Download({ file, disturbed }: Export): VNode {
  const link = useRef<HTMLAnchorElement>(null);
  const href = useMemo(() => URL.createObjectURL(file), [file]);
  useEffect(() => {
    link.current?.click();
    return () => URL.revokeObjectURL(href);
  }, [href]);
  return (
    <>
      <Notice tone="good">
        The export is ready. If your browser has not saved it, download{' '}
        <a ref={link} href={href} download={file.name}>
          {file.name}
        </a>
        .
      </Notice>
      {disturbed && (
        <Notice tone="warn">
          Users, groups or security changed while it ran, so the file may mix two states. For an exact copy, disable the
          segment and export it again.
        </Notice>
      )}
    </>
  );
}

export function ExportSegment({ name }: { name: string }): VNode {
  const [lines, setLines] = useState<number>();
  const closed = useMemo(() => new AbortController(), []);
  useEffect(() => () => closed.abort(), []);
  function make(): Promise<Export> {
    setLines(0);
    return keepingTabOpen(() => gather(name, closed.signal, setLines)).finally(() => setLines(undefined));
  }
  return (
    <ResultDialog
      title={`Export ${name}`}
      confirm="Export"
      stoppable
      make={make}
      show={(made) => <Download {...made} />}
    >
      <p>
        The file holds the segment’s settings, groups, users, records and history, and no password or key. Whoever has
        it can read every record.
      </p>
      <p class="muted">Keep this dialog open until the download begins.</p>
      {lines !== undefined && <ProgressBar label="Lines exported:" done={lines} />}
    </ResultDialog>
  );
}
