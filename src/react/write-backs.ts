import * as React from 'react';
import { isEcho, mayBeFilledInByElement } from '../hooks/echo.js';
import { isEmpty } from '../hooks/empty.js';
import { deferred } from '../common/deferred.js';
import { KRelayError } from '../common/errors/error.js';
import type { Readable } from '../common/state/readable.js';

const UNSEEN =
  'An effect has written the value that stood in for the real one, and would replace a value that it has not seen. Write it once the status is ready. For a setting, remove() or a function always works.';

/**
 * React has no bindings, only effects. One that writes the stand-in as it mounts may be writing it back, or may mean
 * it. So that write waits for the real value. An effect that writes back then does so again, and the first is dropped.
 */
export class WriteBacks {
  #shown: { value: unknown; isStandIn: boolean } | undefined;
  #isMounting = true;
  #lastWrite = 0;
  readonly #standInHasGone = deferred();

  /** Call it before any other effect of a commit. */
  noteCommit(value: unknown, isStandIn: boolean): void {
    this.#shown = { value, isStandIn };
  }

  /** Call it among the passive effects of a commit. The rest of them run before any microtask. */
  noteEffects(): void {
    void Promise.resolve().then(() => (this.#isMounting = false));
    if (!this.#shown?.isStandIn) this.release();
  }

  release(): void {
    this.#standInHasGone.resolve();
  }

  /** Calls `write`, unless it turns out to be a write-back. */
  async filter(value: unknown, write: () => Promise<void>): Promise<void> {
    const shown = this.#shown;
    if (isEcho(value, () => shown?.value)) return;
    const number = ++this.#lastWrite;
    if (shown?.isStandIn && mayBeFilledInByElement(value, shown.value)) {
      await this.#standInHasGone.promise;
      if (number !== this.#lastWrite || this.#shown!.isStandIn || !isEmpty(this.#shown!.value)) return;
    } else if (this.#isMounting && shown?.isStandIn && Object.is(value, shown.value)) {
      await this.#standInHasGone.promise;
      if (number !== this.#lastWrite) return;
      if (this.#shown!.isStandIn || !Object.is(value, this.#shown!.value))
        throw new KRelayError('stale-read', UNSEEN);
    }
    return write();
  }
}

const ignoreChanges = (): (() => void) => () => {};

/** `isLoading` may change whenever `status` does. There is a new filter for each new `source`. */
export function useWriteBacks(
  value: unknown,
  status: Readable<unknown> | undefined,
  isLoading: () => boolean,
  source: React.DependencyList,
): WriteBacks {
  const writeBacks = React.useMemo(() => new WriteBacks(), source);
  const isStandIn = React.useSyncExternalStore(status?.subscribe ?? ignoreChanges, isLoading, () => true);
  React.useInsertionEffect(() => writeBacks.noteCommit(value, isStandIn));
  React.useEffect(() => writeBacks.noteEffects(), [writeBacks, isStandIn]);
  // Unlike other effects, this one is cleaned up only when the component really goes.
  React.useInsertionEffect(() => () => writeBacks.release(), [writeBacks]);
  return writeBacks;
}
