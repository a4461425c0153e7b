// Commands travel and wait in columns, not as an object each: such objects live long enough to make garbage
// collection the largest cost of a flood. A column that would say nothing is left out.
import { type Check, isCount, isString, listOf, objectOf, optional } from '../checks/shapes.js';

export interface Signature {
  method: string;
  /** How many arguments were passed. */
  arity: number;
}

/** Commands of one feature and priority, oldest first. */
export interface Columns {
  count: number;
  /** Serial numbers rise in order of dispatch. */
  firstSerial: number;
  /** Each command's serial number, unless they are consecutive. */
  serials?: number[];
  signatures: Signature[];
  /** Each command's index into `signatures`, unless there is only one. */
  codes?: number[];
  /** All arguments, end to end. Where JSON is exact they are text, which is cheap to copy and can be read late. */
  values: string | unknown[];
}

/** The columns of one command. They take `args` itself, as a slot may point into it. */
export function columnsOf(serial: number, method: string, args: unknown[]): Columns {
  const signatures = [{ method, arity: args.length }];
  return { count: 1, firstSerial: serial, serials: undefined, signatures, codes: undefined, values: args };
}

export function serialAt({ serials, firstSerial }: Columns, index: number): number {
  return serials ? serials[index]! : firstSerial + index;
}

export function signatureAt({ signatures, codes }: Columns, index: number): Signature {
  return signatures[codes ? codes[index]! : 0]!;
}

function codeOf(signatures: Signature[], method: string, arity: number): number {
  for (let code = signatures.length - 1; code >= 0; code--) {
    if (signatures[code]!.method === method && signatures[code]!.arity === arity) return code;
  }
  return signatures.push({ method, arity }) - 1;
}

/** Adds a command. The values must not be text yet. */
export function append(columns: Columns, serial: number, method: string, args: unknown[]): void {
  const { count, firstSerial } = columns;
  const code = codeOf(columns.signatures, method, args.length);
  if (serial !== firstSerial + count) columns.serials ??= consecutive(firstSerial, count);
  if (code !== 0) columns.codes ??= new Array<number>(count).fill(0);
  columns.serials?.push(serial);
  columns.codes?.push(code);
  for (let index = 0; index < args.length; index++) (columns.values as unknown[]).push(args[index]);
  columns.count++;
}

function consecutive(first: number, length: number): number[] {
  return Array.from({ length }, (_, index) => first + index);
}

/** Far more than a batch ever holds. It keeps a forged count from tying up the page. */
const MAX_COUNT = 1 << 20;

/** Makes the check of columns that have come from another thread. */
export function checkOfColumns(): Check {
  const hasFields = objectOf({
    count: isCount,
    firstSerial: isCount,
    serials: optional(Array.isArray),
    signatures: listOf(objectOf({ method: isString, arity: isCount })),
    codes: optional(Array.isArray),
    values: (values) => isString(values) || Array.isArray(values),
  });
  return (value) => {
    if (!hasFields(value)) return false;
    const { count, serials, signatures, codes } = value as Columns;
    if (count > MAX_COUNT || !signatures.length) return false;
    // Plain loops, as they run for every command.
    for (let index = 0; serials && index < count; index++) {
      if (!Number.isSafeInteger(serials[index]) || serials[index]! <= (index ? serials[index - 1]! : 0))
        return false;
    }
    for (let index = 0; codes && index < count; index++) {
      if (typeof codes[index] !== 'number' || !signatures[codes[index]!]) return false;
    }
    return true;
  };
}
