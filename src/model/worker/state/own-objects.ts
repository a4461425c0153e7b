// An object of a state that the page hands back arrives as the store's own object.
import { isError } from '../../../common/arguments/errors.js';
import { isShareable } from '../../../common/arguments/kinds.js';
import type { OwnObjects } from '../../../common/arguments/parcel.js';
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

/** `records` are those of one page's stores, by id. */
export function createOwnObjects(records: Map<string, SentRecord>): OwnObjects {
  return (rows) => {
    if (!rows) return undefined;
    const parts = new Map(
      rows.map(([copy, recordId, handle]) => [copy, records.get(recordId)?.findByHandle(handle)]),
    );
    return (arrived, copy) => {
      const part = parts.get(arrived);
      if (!part || !isObject(part.source) || wasEdited(part, copy)) return copy;
      return origins.get(part.source)?.value ?? part.source;
    };
  };
}
