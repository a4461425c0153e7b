import { checkpoint } from 'krelay/model/worker';
import { Refusal } from '../../failures';
import { type NewIssue, STATUSES, type Team, TEAMS } from '../../state';
import { problemWith } from '../validation';
import { decode } from './decode';
import { unescapeFormulas } from './formulas';
import {
  BAD_QUOTES,
  choiceOf,
  type Column,
  findHeader,
  hasSwallowedRows,
  type Header,
  isBlank,
} from './header';
import { type Row, rowsOf } from './rows';

const YES = ['yes', 'y', 'true', '1', 'x'];
const NO = ['no', 'n', 'false', '0', ''];

export interface Reading {
  /** For a row that names no team. */
  team: Team;
  onProgress(fraction: number): void;
  signal: AbortSignal;
}

function choose<Choice extends string>(column: Column, choices: readonly Choice[], cell: string): Choice {
  const choice = choiceOf(choices, cell);
  if (choice === undefined) throw new Error(`${column} is "${cell}". Write one of: ${choices.join(', ')}.`);
  return choice;
}

function isYes(cell: string): boolean {
  const answer = choiceOf([...YES, ...NO], cell);
  if (answer === undefined) throw new Error(`Urgent is "${cell}". Write yes or no.`);
  return YES.includes(answer);
}

function issueOf(row: Row, { names, columns, delimiter }: Header, team: Team): NewIssue {
  const { cells } = row;
  if (row.hasBadQuotes || hasSwallowedRows(row)) throw new Error(BAD_QUOTES);
  if (!cells.slice(names.length).every(isBlank)) {
    throw new Error(`It has more cells than the header. Put a text with "${delimiter}" in quotes.`);
  }
  const cellOf = (column: Column, otherwise: string): string =>
    cells[columns.indexOf(column)]?.trim() || otherwise;
  const issue = {
    title: unescapeFormulas(cellOf('Title', '')).replace(/\s+/g, ' ').normalize(),
    status: choose('Status', STATUSES, cellOf('Status', 'Open')),
    team: choose('Team', TEAMS, cellOf('Team', team)),
    isUrgent: isYes(cellOf('Urgent', 'no')),
  };
  const problem = problemWith(issue);
  if (problem) throw new Error(problem);
  return issue;
}

/** Empty rows, and a header that is repeated, are no issues. */
function hasIssue({ number, cells }: Row, { rowNumber, names }: Header): boolean {
  if (number <= rowNumber || cells.every(isBlank)) return false;
  const filled = cells.filter((cell) => !isBlank(cell));
  const isHeader =
    filled.length === names.filter(Boolean).length && filled.every((cell) => choiceOf(names, cell));
  if (isHeader && names.some((name, index) => name && choiceOf(names, cells[index] ?? '') !== name)) {
    throw new Error('It is a header with another order of columns. Import each table by itself.');
  }
  return !isHeader;
}

/** All issues of a file, and the names of the columns that were not read. It throws at the first bad row. */
export async function readIssues(
  file: Blob,
  { team, onProgress, signal }: Reading,
): Promise<{ issues: NewIssue[]; ignored: string[]; hasHeading: boolean }> {
  const text = decode(new Uint8Array(await file.arrayBuffer()));
  const header = findHeader(text);
  const issues: NewIssue[] = [];
  let reported = 0;
  for (const row of rowsOf(text, header.delimiter)) {
    try {
      if (hasIssue(row, header)) issues.push(issueOf(row, header, team));
    } catch (cause) {
      throw new Refusal(`Row ${row.number}: ${(cause as Error).message}`, { cause });
    }
    if (row.progress > reported) onProgress(row.progress);
    reported = row.progress;
    await checkpoint(signal);
  }
  if (!issues.length) throw new Refusal(`Row ${header.rowNumber}: There is no issue below the header.`);
  const ignored = header.names.filter((name, index) => name && !header.columns[index]);
  return { issues, ignored, hasHeading: header.hasHeading };
}
