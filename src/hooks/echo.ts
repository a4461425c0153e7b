// An element fires some events after each change, even after one that its binding has made. Nobody has made a write that
// only reports such a change.
import { isEmpty } from './empty.js';

/** The properties that each such event tells of. */
const TOLD_BY: Record<string, string[] | undefined> = {
  toggle: ['open'],
  volumechange: ['volume', 'muted'],
  ratechange: ['playbackRate', 'defaultPlaybackRate'],
};

const toldProperties = (): string[] | undefined => TOLD_BY[globalThis.event?.type ?? ''];

function isToldByElement(value: unknown): boolean {
  return !!toldProperties()?.some((name) => Reflect.get(globalThis.event!.target!, name) === value);
}

/** Whether an element only tells of the value that the hook shows, as it is or in the element's own type. */
export function isEcho(value: unknown, getShown: () => unknown): boolean {
  if (!toldProperties()) return false;
  const shown = getShown();
  if (Object.is(value, shown)) return true;
  if (!isToldByElement(value)) return false;
  return typeof value === 'boolean' ? value === Boolean(shown) : !isEmpty(shown) && value === Number(shown);
}

/** Given an empty value, a media element keeps its default of 1, or its binding makes a 0 of that value. */
export function mayBeFilledInByElement(value: unknown, shown: unknown): boolean {
  return isEmpty(shown) && (value === 0 || value === 1) && isToldByElement(value);
}
