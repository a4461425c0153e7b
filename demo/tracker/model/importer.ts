import { Refusal } from '../failures';
import type { LeftOut } from '../state';
import type { Database } from './database';
import type { Session } from './session';

const MAX_MEGABYTES = 50;
const NOT_UNICODE =
  'This file is not CSV in UTF-8, so its letters cannot be read. In your spreadsheet, choose Save As, and then CSV UTF-8.';

function textOf(file: Blob): string {
  if (file.size > MAX_MEGABYTES * 1e6) throw new Refusal(`This file has over ${MAX_MEGABYTES} MB. Split it.`);
  // It reads UTF-8, or UTF-16 with a byte order mark. Bytes that are neither become U+FFFD or U+0000.
  const text = new FileReaderSync().readAsText(file);
  if (/[\0\uFFFD]/.test(text)) throw new Refusal(NOT_UNICODE);
  return text;
}

export class Importer {
  readonly #database: Database;
  readonly #session: Session;

  constructor(database: Database, session: Session) {
    this.#database = database;
    this.#session = session;
  }

  /** Adds all rows as new issues, or none. It also returns what it did not read. */
  async importCsv(
    file: Blob,
    onProgress: (fraction: number) => void,
    signal: AbortSignal,
  ): Promise<{ count: number; leftOut: LeftOut }> {
    const { readIssues } = await import('./csv/read-issues');
    const { team } = this.#session;
    const { issues, leftOut } = await readIssues(textOf(file), { team, onProgress, signal });
    await this.#database.add(issues, signal);
    return { count: issues.length, leftOut };
  }
}
