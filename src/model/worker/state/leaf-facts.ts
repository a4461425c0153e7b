// A leaf is copied whole. Its facts tell whether it has changed in place since, and whether another leaf is equal to it.
import { declarationOf } from '../../../common/arguments/classes.js';
import { MAX_DEPTH } from '../../../common/arguments/copier.js';
import { fieldsOf } from '../../../common/arguments/errors.js';
import { type Kind, kindOf } from '../../../common/arguments/kinds.js';
import { areEqualBytes } from '../../../common/checks/bytes.js';
import { tagOf } from '../../../common/checks/shapes.js';
import { Thrown } from '../../../common/state/thrown.js';
import { readContents } from './contents.js';

const GEOMETRY = /^DOM(Matrix|Point|Quad|Rect)/;
/** Among the facts, it comes before the number of an object within the leaf. */
const OBJECT_WITHIN = /* @__PURE__ */ Symbol();

function bytesOf(value: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** The keys and values one level within. What cannot be read is left out or refused, so here it counts as empty. */
function valuesWithin(value: object, kind: Kind): unknown[] {
  try {
    if (value instanceof Thrown) return [String(value.error)];
    if (kind === 'converted') return [declarationOf(value)!.conversion!.toData(value)];
    if (kind === 'error') return [...fieldsOf(value as Error)].flat();
    if (GEOMETRY.test(tagOf(value))) return Object.values((value as DOMRect).toJSON() as object);
    const { keys = [], items } = readContents(value);
    return [...keys, ...items];
  } catch {
    return [];
  }
}

/** `toData`, `toJSON` and getters may make a new container each time. An error or a `Blob` equals only itself. */
function identityOf(value: object, kind: Kind): unknown {
  if (value instanceof Thrown) return Thrown;
  if (kind === 'converted' || kind === 'instance') return declarationOf(value);
  return ['object', 'array', 'map', 'set', 'date'].includes(kind) ? kind : value;
}

/** The facts of what the engine copies, if they can be read at once. */
function factsOfPlatform(value: object): unknown[] | undefined {
  const tag = tagOf(value);
  if (tag === 'RegExp') return [tag, String(value)];
  if (tag === 'ArrayBuffer' || ArrayBuffer.isView(value)) return [tag, bytesOf(value as ArrayBuffer)];
  return tag === 'ImageData' ? [value, bytesOf((value as ImageData).data)] : undefined;
}

/** The facts that two leaves share if they are equal. */
export function factsOf(leaf: unknown): unknown[] {
  if (typeof leaf !== 'object' || !leaf) return [leaf];
  const facts: unknown[] = [];
  const objects = new Map([[leaf, { number: 0, depth: 0 }]]);
  // The map grows during the loop.
  for (const [object, { depth }] of objects) {
    const kind = kindOf(object);
    const ofPlatform = kind === 'platform' ? factsOfPlatform(object) : undefined;
    // A `toData` may give another instance of its class, without end. The copy refuses that.
    const values = ofPlatform || depth > MAX_DEPTH ? [] : valuesWithin(object, kind);
    facts.push(...(ofPlatform ?? [identityOf(object, kind), values.length]));
    for (const value of values) {
      if (typeof value !== 'object' || !value) {
        facts.push(value);
        continue;
      }
      if (!objects.has(value)) objects.set(value, { number: objects.size, depth: depth + 1 });
      facts.push(OBJECT_WITHIN, objects.get(value)!.number);
    }
  }
  return facts;
}

export function areEqualFacts(first: unknown[], second: unknown[]): boolean {
  const areEqual = (one: unknown, other: unknown): boolean =>
    Object.is(one, other) ||
    (one instanceof Uint8Array && other instanceof Uint8Array && areEqualBytes(one, other));
  return first.length === second.length && first.every((fact, index) => areEqual(fact, second[index]));
}
