import { KRelayError } from '../../common/errors/error.js';
import { type Container, isContainer } from '../plain-data.js';
import type { Gap } from '../protocol.js';

function refuse({ description }: Gap): never {
  throw new KRelayError('unsendable', `The worker has read ${description}`);
}

/** Makes a read of each gap throw. It is not enumerable, as Redux Toolkit's checks and loggers read all that is. */
export function guardGaps(gaps: Gap[]): void {
  for (const gap of gaps) {
    Object.defineProperty(gap.holder, gap.key, { get: () => refuse(gap), configurable: true });
  }
}

function setEnumerable(gaps: Gap[], enumerable: boolean): void {
  // A reducer may have frozen the holder.
  for (const { holder, key } of gaps) Reflect.defineProperty(holder, key, { enumerable });
}

/** Reads all that is new in a state. So it throws if the state has a gap. */
function readChanges(state: unknown, before: unknown): void {
  const changes = new Map([[state, before]]);
  // The map grows during the loop.
  for (const [value, earlier] of changes) {
    if (value === earlier) continue;
    if (value instanceof Map || value instanceof Set) changes.set([...value], undefined);
    if (!isContainer(value)) continue;
    for (const [key, member] of Object.entries(value)) {
      const earlierMember = (earlier as Container | undefined)?.[key];
      if (member !== earlierMember) changes.set(member, earlierMember);
    }
  }
}

/** Runs a reducer. To copy a gap with a spread, or to keep its holder in the state, counts as a read too. */
export function reduceWithGaps<State>(gaps: Gap[], before: unknown, reduce: () => State): State {
  if (!gaps.length) return reduce();
  setEnumerable(gaps, true);
  try {
    const state = reduce();
    readChanges(state, before);
    return state;
  } finally {
    setEnumerable(gaps, false);
  }
}
