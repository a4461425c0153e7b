import Papa from 'papaparse';

const ROWS_AT_ONCE = 1000;

export interface Row {
  /** As a spreadsheet shows it. */
  number: number;
  cells: string[];
  hasBadQuotes: boolean;
  /** About how much of the text has been read, from 0 to 1. */
  progress: number;
}

/** The parser takes a quotation mark after a space for a letter. */
const SPACED_QUOTE = /^\s+"/;
const SPACED_QUOTES = /^\s+"((?:[^"]|"")*)"\s*$/;

const unquote = (cell: string): string => SPACED_QUOTES.exec(cell)?.[1].replaceAll('""', '"') ?? cell;

/** Parses as far as its reader goes, so that a large file can be stopped. */
export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  const config = { delimiter, newline: '\n', preview: ROWS_AT_ONCE, fastMode: false } as const;
  let number = 0;
  for (let offset = 0; offset < text.length;) {
    const { data, errors, meta } = Papa.parse<string[]>(text.slice(offset), config);
    offset = meta.truncated ? offset + meta.cursor : text.length;
    const progress = offset / text.length;
    const badRows = new Set(errors.map(({ row }) => row));
    for (const [index, parsed] of data.entries()) {
      const cells = parsed.map(unquote);
      const hasBadQuotes = badRows.has(index) || cells.some((cell) => SPACED_QUOTE.test(cell));
      yield { number: ++number, cells, hasBadQuotes, progress };
    }
  }
}
