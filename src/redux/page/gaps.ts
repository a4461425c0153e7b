// Every action goes to the worker, and many hold what cannot cross: a thunk's argument, an element, a `Response`.
import { fieldsOf, isError } from '../../common/arguments/errors.js';
import { kindOf } from '../../common/arguments/kinds.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { transferMarks } from '../../common/arguments/transfer.js';
import { formatPath } from '../../common/arguments/unsendable.js';
import { tagOf } from '../../common/checks/shapes.js';
import { type Container, isContainer, MAX_DEPTH } from '../plain-data.js';
import type { Action, Gap } from '../protocol.js';

/** An array, a plain object or an error within an action. Each of its members crosses, or is a gap, by itself. */
interface Holder {
  readonly original: object;
  readonly path: string[];
  readonly parents: Holder[];
  readonly members: Map<string, unknown>;
  /** For each member that cannot cross, the reason. */
  readonly failures: Map<string, unknown>;
}

const isErrorWithFields = (value: unknown): value is Error => isError(value) && kindOf(value) === 'error';

/** A buffer that has been moved has no bytes. */
function hasBytes(value: object): boolean {
  const isBinary = ArrayBuffer.isView(value) || tagOf(value) === 'ArrayBuffer';
  return isBinary && (value as ArrayBuffer).byteLength > 0;
}

/** A quick look, which copies nothing. What fails it may still cross. */
function surelyCrosses(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (!value) return true;
  // A trial would spend the mark, or copy many bytes.
  if (transferMarks.has(value)) return true;
  try {
    if (!isContainer(value)) {
      const kind = kindOf(value);
      return kind === 'date' || (kind === 'platform' && hasBytes(value));
    }
    return depth > 0 && Object.values(value).every((member) => surelyCrosses(member, depth - 1));
  } catch {
    // A getter has thrown, or a proxy has been revoked.
    return false;
  }
}

/** Throws an error with the path, if a part of the value cannot cross. Unlike a call, it refuses functions too. */
export function demandCrossing(value: unknown, name: string): void {
  if (!surelyCrosses(value))
    snapshot({ feature: '', method: '', name }, [value], { noTransfers: 'is moved' });
}

/** The action itself, and each holder within it that may lead to a gap. */
function findHolders(action: Action): Holder[] {
  const holders = new Map<unknown, Holder>();

  function holderOf(original: object, path: string[]): Holder {
    if (!holders.has(original))
      holders.set(original, { original, path, parents: [], members: new Map(), failures: new Map() });
    return holders.get(original)!;
  }

  function readMember(holder: Holder, key: string): unknown {
    const value = (holder.original as Container)[key];
    if (surelyCrosses(value)) return value;
    const isHolder = holder.path.length < MAX_DEPTH && (isContainer(value) || isErrorWithFields(value));
    if (isHolder) holderOf(value, [...holder.path, key]).parents.push(holder);
    else demandCrossing(value, 'it');
    return value;
  }

  holderOf(action, []);
  // The map grows during the loop.
  for (const holder of holders.values()) {
    const { original, members, failures } = holder;
    for (const key of isErrorWithFields(original) ? fieldsOf(original).keys() : Object.keys(original)) {
      try {
        members.set(key, readMember(holder, key));
      } catch (error) {
        failures.set(key, error);
      }
    }
  }
  return [...holders.values()];
}

function emptyCopyOf(original: object): object {
  if (Array.isArray(original)) return new Array<unknown>(original.length);
  if (!isErrorWithFields(original)) return {};
  return Object.setPrototypeOf(new Error(), Object.getPrototypeOf(original) as object) as Error;
}

function describe(action: Action, path: string[], failure: unknown): string {
  const reason = isError(failure) ? failure.message : String(failure);
  return `action${formatPath(path)} of "${action.type}". ${reason}`;
}

/**
 * The action without the parts that cannot cross, and a gap for each. Only the action and what leads to a gap are
 * copied, so a row of the state is still handed back.
 */
export function separateGaps(action: Action): [action: Action, gaps: Gap[]] {
  const holders = findHolders(action);
  const toCopy = new Set(holders.filter(({ original, failures }) => original === action || failures.size));
  // The set grows during the loop.
  for (const { parents } of toCopy) for (const parent of parents) toCopy.add(parent);
  const copies = new Map<unknown, object>(
    [...toCopy].map(({ original }) => [original, emptyCopyOf(original)]),
  );

  const gaps: Gap[] = [];
  for (const { original, path, members, failures } of toCopy) {
    const copy = copies.get(original)!;
    for (const [key, member] of members) {
      const value = copies.get(member) ?? member;
      // An assignment could meet a getter of an error's class, such as the `name` of a `DOMException`.
      Object.defineProperty(copy, key, { value, enumerable: true, writable: true, configurable: true });
    }
    for (const [key, failure] of failures) {
      gaps.push({ holder: copy, key, description: describe(action, [...path, key], failure) });
    }
  }
  return [copies.get(action) as Action, gaps];
}
