import { type Check, isCount, isObject, isString } from '../checks/shapes.js';
import type { Slot } from './parcel.js';

/** A stand-in may go only where the message itself left a `null`, and so never on a prototype. */
export const isSlot: Check = (slot) =>
  isObject(slot) &&
  isObject(slot.holder) &&
  (isString(slot.key) || isCount(slot.key)) &&
  isCount(slot.index) &&
  Object.getOwnPropertyDescriptor(slot.holder, slot.key as string)?.value === null;

/** Makes one stand-in for each reference, and puts it wherever that reference stood. */
export function fillSlots(slots: Slot[] | undefined, makeStandIn: (index: number) => object): void {
  const standIns = new Map<number, object>();
  for (const { holder, key, index } of slots ?? []) {
    if (!standIns.has(index)) standIns.set(index, makeStandIn(index));
    holder[key] = standIns.get(index);
  }
}
