import { Refusal } from '../../failures';
import { STATUSES } from '../../state';
import { type Row, rowsOf } from './rows';

export const COLUMNS = ['Number', 'Title', 'Status', 'Team', 'Urgent'] as const;
export type Column = (typeof COLUMNS)[number];

const DELIMITERS = [',', ';', '\t', '|'];
const SEPARATOR = /[,;\t|\n]/;
/** A heading or a note may stand above the header, within so many characters. */
const MAX_PREAMBLE = 10_000;

export const BAD_QUOTES =
  'A quotation mark is out of place. Put no space before it, and write it twice within quotes.';

export interface Header {
  delimiter: string;
  rowNumber: number;
  /** Whether any text stands above it. */
  hasHeading: boolean;
  /** The names as the file has them. */
  names: string[];
  /** For each name, the column that it stands for. */
  columns: (Column | undefined)[];
}

/** The choice that a cell means, whatever its case and its spaces. */
export function choiceOf<Choice extends string>(
  choices: readonly Choice[],
  cell: string,
): Choice | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_"-]/g, '');
  const wanted = plain(cell);
  return choices.find((choice) => plain(choice) === wanted);
}

export const isBlank = (cell: string): boolean => !cell.trim();

/** Whether a text has the name of a column, or a status, between its delimiters and line ends. */
const looksLikeTable = (text: string): boolean =>
  text.split(SEPARATOR).some((part) => choiceOf([...COLUMNS, ...STATUSES], part));

/** Two stray quotation marks make one cell of all the rows between them. */
export const hasSwallowedRows = ({ cells }: Row): boolean =>
  cells.some((cell) => cell.includes('\n') && SEPARATOR.test(cell.trim()) && looksLikeTable(cell));

const columnsOf = ({ cells }: Row): (Column | undefined)[] => cells.map((cell) => choiceOf(COLUMNS, cell));
const knownColumnsOf = (row: Row): Column[] => columnsOf(row).filter((column) => column !== undefined);

/** The first row that has a title, with the delimiter that gives it the most columns. */
export function findHeader(text: string): Header {
  const candidates = DELIMITERS.flatMap((delimiter) => {
    const rows = [...rowsOf(text.slice(0, MAX_PREAMBLE), delimiter)];
    const row = rows.find((each) => columnsOf(each).includes('Title'));
    return row
      ? { delimiter, row, above: rows.slice(0, row.number - 1), count: knownColumnsOf(row).length }
      : [];
  });
  const [best] = candidates.sort(
    (first, second) =>
      first.row.number - second.row.number ||
      second.count - first.count ||
      second.row.cells.length - first.row.cells.length,
  );
  if (!best)
    throw new Refusal('Row 1: No column is named Title. Start the file with: Title, Status, Team, Urgent.');

  const { delimiter, row, above } = best;
  const misplaced = above.find(({ cells }) => cells.some(looksLikeTable));
  if (misplaced)
    throw new Refusal(
      `Row ${misplaced.number}: It belongs to the table, but the header is in row ${row.number}. Check its names and quotes.`,
    );
  if (row.hasBadQuotes || hasSwallowedRows(row)) throw new Refusal(`Row ${row.number}: ${BAD_QUOTES}`);
  const twice = knownColumnsOf(row).find((column, index, all) => all.indexOf(column) !== index);
  if (twice) throw new Refusal(`Row ${row.number}: Two columns are named ${twice}. Remove one.`);
  return {
    delimiter,
    rowNumber: row.number,
    hasHeading: above.some(({ cells }) => !cells.every(isBlank)),
    names: row.cells.map((cell) => cell.trim()),
    columns: columnsOf(row),
  };
}
