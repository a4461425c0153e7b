import { type ChangeEvent, type ReactNode, useRef, useState } from 'react';
import { toast } from 'sonner';
import { isUnanswered, sentenceOf } from '../failures';
import { importer } from '../host';
import { settings } from '../settings';
import type { LeftOut } from '../state';

const SIGNED_OUT = 'The import was stopped by the sign-out. Look at the list before you import again.';

interface Job {
  name: string;
  controller: AbortController;
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function describe(count: number, { columns, rowsAbove }: LeftOut): string {
  const sentences = [`Imported ${counted(count, 'issue')}.`];
  if (columns.length) sentences.push(`These columns were left out: ${columns.join(', ')}.`);
  if (rowsAbove) sentences.push(`Left out ${counted(rowsAbove, 'row')} above the header.`);
  return sentences.join(' ');
}

/** A button, and below it the progress or the outcome. An import goes on through all screens, until the account changes. */
export function Import(): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const [job, setJob] = useState<Job>();
  const [progress, setProgress] = useState<number>();
  const [outcome, setOutcome] = useState<{ text: string; isProblem: boolean }>();

  async function start({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const file = target.files?.[0];
    if (!file) return;
    // So that the same file can be picked again, once it is mended.
    target.value = '';
    const account = settings.get('account');
    const controller = new AbortController();
    setJob({ name: file.name, controller });
    setProgress(undefined);
    setOutcome(undefined);
    try {
      const { count, leftOut } = await importer.call.importCsv(file, setProgress, controller.signal);
      setOutcome({ text: describe(count, leftOut), isProblem: false });
    } catch (error) {
      if (account !== settings.get('account')) return void toast(SIGNED_OUT);
      const isProblem = !controller.signal.aborted;
      const reason = isProblem ? sentenceOf(error) : 'You cancelled the import.';
      setOutcome({ text: isUnanswered(error) ? reason : `${reason} Nothing was changed.`, isProblem });
    }
    setJob(undefined);
  }

  return (
    <>
      <input ref={picker} type="file" accept=".csv,.tsv,.txt" hidden onChange={start} />
      <button aria-disabled={!!job} onClick={() => !job && picker.current?.click()}>
        Import CSV
      </button>
      {job && (
        <div className="panel row import">
          <label className="grow">
            <span className="name">Importing {job.name}</span>
            <progress value={progress} />
          </label>
          <button onClick={() => job.controller.abort()}>Cancel</button>
        </div>
      )}
      {outcome && (
        <div className="panel row import">
          <p className={outcome.isProblem ? 'grow problem' : 'grow'} role="alert">
            {outcome.text}
          </p>
          <button onClick={() => setOutcome(undefined)}>Close</button>
        </div>
      )}
    </>
  );
}
