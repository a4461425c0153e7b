// An object of a state that the page hands back arrives as the store's own object.
import { isError } from '../../../common/arguments/errors.js';
import { isShareable } from '../../../common/arguments/kinds.js';
import type { HandedBack } from '../../../common/arguments/parcel.js';
import { createReplacer } from '../../../common/arguments/replace-deep.js';
import { isObject } from '../../../common/checks/shapes.js';
import { origins } from '../../../common/state/origins.js';
import { DATE, LEAF } from '../../common/patch.js';
import { areEqualFacts, factsOf } from './leaf-facts.js';
import type { Part } from './part.js';
import type { SentRecord } from './record.js';

/** The page cannot freeze a date, bytes or a converted instance. If it has changed one, the method gets that change. */
function wasEdited({ kind, source }: Part, copy: object): boolean {
  const canBeEdited = kind === DATE || (kind === LEAF && !isError(source) && !isShareable(source as object));
  return canBeEdited && !areEqualFacts(factsOf(copy), factsOf(source));
}

/** Puts the stores' own objects in place of their copies, at any depth of `args`. */
export function restoreOwnObjects(
  args: unknown[],
  rows: HandedBack[],
  records: Map<string, SentRecord>,
): void {
  const ownObjects = new Map<unknown, object>();
  for (const [copy, recordId, handle] of rows) {
    const part = records.get(recordId)?.findByHandle(handle);
    if (!part || !isObject(part.source) || wasEdited(part, copy)) continue;
    ownObjects.set(copy, origins.get(part.source)?.value ?? part.source);
  }
  if (ownObjects.size) createReplacer(ownObjects)(args);
}
