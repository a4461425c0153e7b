import type { Database } from './database';
import type { Session } from './session';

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
  ): Promise<{ count: number; ignored: string[]; hasHeading: boolean }> {
    const { readIssues } = await import('./csv/read-issues');
    const { team } = this.#session.store.getState();
    const { issues, ...leftOut } = await readIssues(file, { team, onProgress, signal });
    await this.#database.add(issues, signal);
    return { count: issues.length, ...leftOut };
  }
}
