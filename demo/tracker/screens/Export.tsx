import { type ReactNode, useState } from 'react';
import { toast } from 'sonner';
import { sentenceOf } from '../failures';

function download(pieces: string[]): void {
  const href = URL.createObjectURL(new Blob(pieces, { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: 'issues.csv' }).click();
  URL.revokeObjectURL(href);
}

/** An export goes on when the user leaves the list. A sign-out ends its stream. */
export function Export({ open }: { open: () => Promise<AsyncIterable<string>> }): ReactNode {
  const [isBusy, setBusy] = useState(false);

  async function start(): Promise<void> {
    setBusy(true);
    try {
      const pieces: string[] = [];
      for await (const piece of await open()) pieces.push(piece);
      download(pieces);
    } catch (error) {
      toast(`Nothing was exported. ${sentenceOf(error)}`);
    }
    setBusy(false);
  }

  return (
    // A button that is `disabled` loses the focus.
    <button aria-disabled={isBusy} onClick={isBusy ? undefined : start}>
      Export CSV
    </button>
  );
}
