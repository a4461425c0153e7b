// A value is stored as JSON text. Every array in that text starts with a tag, so no value can be mistaken for
// another: ["Array", 1, 2], ["Date", 0], ["Map", key, value]. This is part of the stored format.
import { KRelayError } from '../common/errors/error.js';
import { tagOf } from '../common/checks/shapes.js';

const MAX_DEPTH = 200;
const CHUNK = 8192;
/** How many characters of text a new value may come to. Every copy holds all of a store in memory. */
export const MAX_LENGTH = 32_000_000;

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += CHUNK)
    binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return btoa(binary);
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

function refuse(path: string, problem: string): never {
  const allowed = 'JSON values, Date, bigint, Map, Set, Uint8Array and ArrayBuffer';
  throw new KRelayError('unstorable', `Cannot store ${path}: it ${problem}. Settings hold ${allowed}.`);
}

/** The least that a value adds to the text, by which a huge one is refused before any is made. */
function leastLength(value: unknown): number {
  if (typeof value === 'string') return value.length;
  return value instanceof ArrayBuffer || value instanceof Uint8Array ? value.byteLength : 1;
}

function pack(value: unknown, path: string, ancestors: unknown[], count: (part: unknown) => void): unknown {
  count(value);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return ['BigInt', String(value)];
  if (Object.is(value, -0)) return ['Number', '-0'];
  if (typeof value === 'number') return Number.isFinite(value) ? value : ['Number', String(value)];
  if (typeof value !== 'object') refuse(path, value === undefined ? 'is undefined' : `is a ${typeof value}`);
  if (ancestors.includes(value)) refuse(path, 'contains itself');
  if (ancestors.length >= MAX_DEPTH) refuse(`${path.slice(0, 40)}…`, `nests deeper than ${MAX_DEPTH} levels`);

  const inside = [...ancestors, value];
  const packAll = (items: Iterable<unknown>): unknown[] =>
    [...items].map((item, index) => pack(item, `${path}[${index}]`, inside, count));
  const tag = tagOf(value);
  if (tag === 'Array' || tag === 'Set') return [tag, ...packAll(value as unknown[])];
  if (tag === 'Map') return [tag, ...packAll([...(value as Map<unknown, unknown>)].flat())];
  if (tag === 'Date') return [tag, pack((value as Date).getTime(), path, inside, count)];
  if (tag === 'Uint8Array' || tag === 'ArrayBuffer')
    return [tag, toBase64(new Uint8Array(value as ArrayBuffer))];
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (tag !== 'Object' || (prototype && Object.getPrototypeOf(prototype)))
    refuse(path, `is a ${value.constructor?.name}`);
  // As in JSON, a property that is undefined is one that is not there.
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(
    fields.map(([key, field]) => [key, pack(field, `${path}.${key}`, inside, count)]),
  );
}

/** Hears of each object that decoding makes. For an `ArrayBuffer`, that is a view of it. */
type OnPart = (part: object) => void;

function unpack(packed: unknown, onPart: OnPart | undefined): unknown {
  if (typeof packed !== 'object' || !packed) return packed;
  const value = Array.isArray(packed)
    ? unpackTagged(
        packed[0],
        packed.slice(1).map((item) => unpack(item, onPart)),
      )
    : Object.fromEntries(Object.entries(packed).map(([key, field]) => [key, unpack(field, onPart)]));
  if (typeof value === 'object') onPart?.(value instanceof ArrayBuffer ? new Uint8Array(value) : value);
  return value;
}

function unpackTagged(tag: unknown, items: unknown[]): object | bigint | number {
  const first = items[0] as string;
  switch (tag) {
    case 'Array':
      return items;
    case 'Set':
      return new Set(items);
    case 'Map':
      return new Map(
        Array.from({ length: items.length / 2 }, (_, pair) => [items[2 * pair], items[2 * pair + 1]]),
      );
    case 'Date':
      return new Date(first);
    case 'BigInt':
      return BigInt(first);
    case 'Number':
      return Number(first);
    case 'Uint8Array':
      return fromBase64(first);
    case 'ArrayBuffer':
      return fromBase64(first).buffer;
  }
  throw new SyntaxError(`Unknown tag ${String(tag)}`);
}

/** Equal values give equal text, so text is also how a change is told. */
export function encode(key: string, value: unknown, maxLength = Infinity): string {
  function demandWithinLimit(length: number): void {
    if (length <= maxLength) return;
    const message = `Cannot store ${key}: it is over the limit of ${MAX_LENGTH / 1e6} million characters. Keep large data in IndexedDB or in a file.`;
    throw new KRelayError('unstorable', message);
  }
  let length = 0;
  const packed = pack(value, key, [], (part) => demandWithinLimit((length += leastLength(part))));
  const text = JSON.stringify(packed);
  demandWithinLimit(text.length);
  return text;
}

export function unreadable(key: string, cause: unknown): KRelayError {
  const message = `The setting ${key} cannot be read: it is damaged, or its encryption key is lost. Set it or remove it.`;
  return new KRelayError('unreadable', message, { cause });
}

/** A new copy of the value. */
export function decode(key: string, text: string, onPart?: OnPart): unknown {
  try {
    return unpack(JSON.parse(text), onPart);
  } catch (cause) {
    throw unreadable(key, cause);
  }
}
