import { type ReactNode, useEffect, useState } from 'react';
import { toast } from 'sonner';

function download(pieces: string[]): void {
  const href = URL.createObjectURL(new Blob(pieces, { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: 'issues.csv' }).click();
  URL.revokeObjectURL(href);
}

/** An export ends with this component. */
export function Export({ open }: { open: () => Promise<AsyncIterable<string>> }): ReactNode {
  const [job, setJob] = useState<AbortController>();
  useEffect(() => () => job?.abort(), [job]);

  async function start(): Promise<void> {
    const controller = new AbortController();
    setJob(controller);
    try {
      const pieces: string[] = [];
      for await (const piece of await open()) {
        if (controller.signal.aborted) break;
        pieces.push(piece);
      }
      if (!controller.signal.aborted) download(pieces);
    } catch (error) {
      toast(`Nothing was exported. ${(error as Error).message}`);
    }
    setJob(undefined);
  }

  return (
    <button disabled={!!job} onClick={start}>
      Export CSV
    </button>
  );
}
