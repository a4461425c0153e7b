import Papa from 'papaparse';
import type { Issue } from '../../state';
import { escapeFormulas } from './formulas';
import { COLUMNS } from './header';

const ROWS_AT_ONCE = 1000;

const linesOf = (rows: unknown[][]): string => `${Papa.unparse(rows)}\r\n`;

/** The text of a file, in pieces. */
export function* writeIssues(issues: Issue[]): Generator<string> {
  // Without the byte order mark, Excel would not read the file as UTF-8.
  yield `\uFEFF${linesOf([[...COLUMNS]])}`;
  for (let start = 0; start < issues.length; start += ROWS_AT_ONCE) {
    yield linesOf(
      issues
        .slice(start, start + ROWS_AT_ONCE)
        .map(({ id, title, status, team, isUrgent }) => [
          id,
          escapeFormulas(title.trim()),
          status,
          team,
          isUrgent ? 'yes' : 'no',
        ]),
    );
  }
}
