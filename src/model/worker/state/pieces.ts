import { NEW_VALUES } from '../../common/patch.js';
import { isPart } from './part.js';
import type { Visit } from './visit.js';

/** A shorter stretch of old items is cheaper to send again than to describe. */
const MIN_COPIED = 4;
/** A few moved items are found sooner by a scan than by an index. After that, only parts are looked for. */
const MAX_SCANS = 16;

export interface Piece {
  /** Where it starts in the old list, or `NEW_VALUES`. */
  from: number;
  count: number;
}

/** Describes a list as stretches of the old one, and new values between. Parts from `firstId` on are new. */
export function piecesOf(before: unknown[], { items: after, start, end }: Visit, firstId: number): Piece[] {
  const pieces: Piece[] = start ? [{ from: 0, count: start }] : [];
  let scans = 0;
  let positions: Map<unknown, number> | undefined;

  function find(item: unknown): number {
    if (isPart(item) && item.id >= firstId) return -1;
    if (++scans <= MAX_SCANS) return before.indexOf(item);
    if (!isPart(item)) return -1;
    positions ??= new Map(before.map((other, position) => [other, position]));
    return positions.get(item) ?? -1;
  }

  function countEqual(from: number, at: number): number {
    const most = from < 0 ? 0 : Math.min(before.length - from, end - at);
    let count = 0;
    while (count < most && Object.is(before[from + count], after[at + count])) count++;
    return count;
  }

  let shift = 0;
  for (let at = start; at < end;) {
    // The likeliest places: beside the last stretch, and as far from the end as before.
    let from = at + shift;
    let count = countEqual(from, at);
    if (count < MIN_COPIED) {
      from = at + before.length - after.length;
      count = countEqual(from, at);
    }
    if (count < MIN_COPIED) {
      from = find(after[at]);
      count = countEqual(from, at);
    }
    if (count >= MIN_COPIED) {
      pieces.push({ from, count });
      shift = from - at;
      at += count;
    } else {
      const last = pieces.at(-1);
      if (last?.from === NEW_VALUES) last.count++;
      else pieces.push({ from: NEW_VALUES, count: 1 });
      at++;
    }
  }
  const tail = after.length - end;
  if (tail) pieces.push({ from: before.length - tail, count: tail });
  return pieces;
}
