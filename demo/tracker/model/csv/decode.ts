import { Refusal } from '../../failures';

const NOT_TEXT = 'This is not a CSV file. In your spreadsheet, choose Save As, and then CSV.';

/** The first letters of a table are Latin, so in UTF-16 every other byte is zero. */
function utf16Of([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return undefined;
}

function decodeBytes(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // What Excel's plain "CSV" is in Western Europe and the Americas.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Each program that converts a file may add a `\r` before its `\n`. A `\r` alone ends a line too. */
const lineEndsOf = (run: string): string => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length));

/** The text of a file as people save it, with `\n` for each line end. */
export function decode(bytes: Uint8Array): string {
  const text = decodeBytes(bytes);
  if (text.includes('\0')) throw new Refusal(NOT_TEXT);
  return text.replaceAll('\uFEFF', '').replace(/\r+\n?/g, lineEndsOf);
}
