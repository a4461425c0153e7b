// Every action goes to the worker, and many hold what cannot cross: a thunk's argument, an element, a `Response`.
import { store } from '../../common/arguments/copier.js';
import { kindOf } from '../../common/arguments/kinds.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { transferMarks } from '../../common/arguments/transfer.js';
import { tagOf } from '../../common/checks/shapes.js';
import { type Container, isContainer, MAX_DEPTH } from '../plain-data.js';
import type { Action, Gap } from '../protocol.js';

/** A quick look, which copies nothing. What fails it may still cross. */
function surelyCrosses(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (!value) return true;
  // A trial would spend the mark, or copy many bytes.
  if (transferMarks.has(value)) return true;
  if (!isContainer(value)) {
    const kind = kindOf(value);
    return (
      kind === 'date' ||
      (kind === 'platform' && (ArrayBuffer.isView(value) || tagOf(value) === 'ArrayBuffer'))
    );
  }
  return depth > 0 && Object.values(value).every((member) => surelyCrosses(member, depth - 1));
}

/** Throws an error with the path, if a part of the value cannot cross. Unlike a call, it refuses functions too. */
export function demandCrossing(value: unknown, name: string): void {
  if (!surelyCrosses(value))
    snapshot({ feature: '', method: '', name }, [value], { noTransfers: 'is moved' });
}

function crosses(value: unknown): boolean {
  try {
    demandCrossing(value, '');
    return true;
  } catch {
    return false;
  }
}

function describe(action: Action, path: string[], value: unknown): string {
  const place = path.map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key}`)).join('');
  const kind = tagOf(value) === 'Object' ? (value as object).constructor?.name : tagOf(value);
  return `action${place} of "${action.type}". That is a ${kind}, which cannot cross threads. Put plain data there, or declare its class with defineClass.`;
}

/** The action without the parts that cannot cross, and a gap for each. Only what leads to a gap is copied. */
export function separateGaps(action: Action): [action: Action, gaps: Gap[]] {
  const gaps: Gap[] = [];
  const copies = new Map<Container, Container>();

  function copy(original: Container, path: string[]): Container {
    const known = copies.get(original);
    if (known) return known;
    const holder = (Array.isArray(original) ? new Array(original.length) : {}) as Container;
    copies.set(original, holder);
    for (const [key, value] of Object.entries(original)) {
      if (isContainer(value) && path.length < MAX_DEPTH) {
        store(holder, key, surelyCrosses(value) ? value : copy(value, [...path, key]));
      } else if (crosses(value)) {
        store(holder, key, value);
      } else {
        gaps.push({ holder, key, description: describe(action, [...path, key], value) });
      }
    }
    return holder;
  }

  return [copy(action as unknown as Container, []) as unknown as Action, gaps];
}
