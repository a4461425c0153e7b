import Papa from 'papaparse';
import { Refusal } from '../../failures';

export const COLUMNS = ['Number', 'Title', 'Status', 'Team', 'Urgent'] as const;
export type Column = (typeof COLUMNS)[number];

const DELIMITERS = [',', ';', '\t', '|'];
const ROWS_TO_SEARCH = 50;

export interface Header {
  delimiter: string;
  /** Its row, counted from 0. */
  index: number;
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

const knownColumnsOf = ({ columns }: Header): Column[] => columns.filter((column) => column !== undefined);

/** A heading may stand above the header. So the header is the first of the rows that name the most columns. */
export function findHeader(text: string): Header {
  const candidates = DELIMITERS.flatMap((delimiter) =>
    Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: ROWS_TO_SEARCH }).data.map(
      (cells, index): Header => ({
        delimiter,
        index,
        names: cells.map((cell) => cell.trim()),
        columns: cells.map((cell) => choiceOf(COLUMNS, cell)),
      }),
    ),
  );
  const [header] = candidates
    .filter(({ columns }) => columns.includes('Title'))
    .sort(
      (first, second) =>
        knownColumnsOf(second).length - knownColumnsOf(first).length || first.index - second.index,
    );
  if (!header)
    throw new Refusal('No column is named Title. Start the file with: Title, Status, Team, Urgent.');
  const twice = knownColumnsOf(header).find((column, index, all) => all.indexOf(column) !== index);
  if (twice) throw new Refusal(`Row ${header.index + 1}: Two columns are named ${twice}. Remove one.`);
  return header;
}
