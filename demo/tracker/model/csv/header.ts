import { rowsOf } from './rows';

export const COLUMNS = ['Number', 'Title', 'Status', 'Team', 'Urgent'] as const;
export type Column = (typeof COLUMNS)[number];

const DELIMITERS = [',', ';', '\t', '|'];
/** A heading or a note may stand above the header, within so many characters. */
const MAX_PREAMBLE = 10_000;

export interface Header {
  delimiter: string;
  rowNumber: number;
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

const knownColumns = ({ columns }: Header): Column[] => columns.filter((column) => column !== undefined);

/** The row, and the delimiter, that give a title and the most other columns. */
export function findHeader(text: string): Header {
  const [header] = DELIMITERS.flatMap((delimiter) =>
    [...rowsOf(text.slice(0, MAX_PREAMBLE), delimiter)].map(({ number, cells }) => ({
      delimiter,
      rowNumber: number,
      names: cells.map((cell) => cell.trim()),
      columns: cells.map((cell) => choiceOf(COLUMNS, cell)),
    })),
  )
    .filter(({ columns }) => columns.includes('Title'))
    .sort(
      (first, second) =>
        knownColumns(second).length - knownColumns(first).length || second.names.length - first.names.length,
    );
  if (!header) throw new Error('No column is named Title. Start the file with: Title, Status, Team, Urgent.');
  const twice = knownColumns(header).find((column, index, all) => all.indexOf(column) !== index);
  if (twice) throw new Error(`Row ${header.rowNumber}: Two columns are named ${twice}. Remove one.`);
  return header;
}
