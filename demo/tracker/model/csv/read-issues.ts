import { checkpoint } from 'krelay/model/worker';
import Papa from 'papaparse';
import { Refusal } from '../../failures';
import { type LeftOut, type NewIssue, STATUSES, type Team, TEAMS } from '../../state';
import { problemWith } from '../validation';
import { unescapeFormulas } from './formulas';
import { choiceOf, type Column, findHeader, type Header } from './header';

const ROWS_PER_REPORT = 1000;
const YES = ['yes', 'y', 'true', '1', 'x'];
const NO = ['no', 'n', 'false', '0', ''];

const isBlank = (cell = ''): boolean => !cell.trim();

interface ReadOptions {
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

function issueOf(cells: string[], { names, columns, delimiter }: Header, team: Team): NewIssue {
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
const hasIssue = (cells: string[], { names }: Header): boolean =>
  !cells.every(isBlank) && cells.map((cell) => cell.trim()).join() !== names.join();

function leftOutOf(rows: string[][], { index, names, columns }: Header): LeftOut {
  const table = rows.slice(index);
  const hasText = (column: number): boolean => table.some((cells) => !isBlank(cells[column]));
  const unread = [...names.keys()].filter((column) => !columns[column] && hasText(column));
  return {
    columns: unread.map((column) => names[column] || `column ${column + 1} (no name)`),
    rowsAbove: rows.slice(0, index).filter((cells) => !cells.every(isBlank)).length,
  };
}

/** All issues of a CSV text, and what was not read. It throws at the first bad row. */
export async function readIssues(
  csv: string,
  { team, onProgress, signal }: ReadOptions,
): Promise<{ issues: NewIssue[]; leftOut: LeftOut }> {
  // Papa Parse takes one kind of line end, and a file that was pasted together has several.
  const text = csv.replace(/\r\n?/g, '\n');
  const header = findHeader(text);
  const { data: rows, errors } = Papa.parse<string[]>(text, { delimiter: header.delimiter, newline: '\n' });
  if (errors.length) {
    const row = (errors[0].row ?? 0) + 1;
    throw new Refusal(`Row ${row}: A quotation mark is out of place. Within quotes, write it twice.`);
  }
  const issues: NewIssue[] = [];
  for (const [index, cells] of rows.entries()) {
    try {
      if (index > header.index && hasIssue(cells, header)) issues.push(issueOf(cells, header, team));
    } catch (cause) {
      throw new Refusal(`Row ${index + 1}: ${(cause as Error).message}`, { cause });
    }
    if (index % ROWS_PER_REPORT === 0) onProgress(index / rows.length);
    await checkpoint(signal);
  }
  if (!issues.length) throw new Refusal(`Row ${header.index + 1}: There is no issue below the header.`);
  onProgress(1);
  return { issues, leftOut: leftOutOf(rows, header) };
}
