import { effect, effectScope, getCurrentWatcher, type ReactiveEffect } from 'vue';
import type { Tracker } from '../common/copies/library.js';
import type { Cancel } from '../common/timer.js';

/** A computed value that throws has changed too. */
function isDirty(reader: ReactiveEffect): boolean {
  try {
    return reader.dirty;
  } catch {
    return true;
  }
}

/** Gives each object an effect that never runs again, so a change costs no read. */
export class VueTracker implements Tracker {
  readonly #tell: () => void;
  /** The effects that have had no change yet, each with its `onChange`. */
  readonly #unchanged = new Map<ReactiveEffect, () => void>();
  #isTellDue = false;

  constructor(tell: () => void) {
    this.#tell = tell;
  }

  /** The effects must not end with whatever scope of the app happens to be running. */
  runReading(read: () => void): void {
    effectScope(true).run(read);
  }

  track(read: () => void, onChange: () => void): Cancel {
    const { effect: reader } = effect(read, { scheduler: () => this.#onTrigger(reader) });
    this.#unchanged.set(reader, onChange);
    return () => {
      this.#unchanged.delete(reader);
      reader.stop();
    };
  }

  /** A watcher with `flush: 'sync'` may run ahead of the other effects of its change. */
  catchUp(): void {
    if (!getCurrentWatcher()) return;
    for (const reader of this.#unchanged.keys()) if (isDirty(reader)) this.#onTrigger(reader);
  }

  stop(): void {
    this.#isTellDue = false;
  }

  /** It tells in a microtask, as Vue renders. Nothing else marks the end of a `$patch`, or of a `sort()`. */
  #onTrigger(reader: ReactiveEffect): void {
    this.#unchanged.get(reader)?.();
    this.#unchanged.delete(reader);
    if (this.#isTellDue) return;
    this.#isTellDue = true;
    void Promise.resolve().then(() => {
      if (!this.#isTellDue) return;
      this.#isTellDue = false;
      this.#tell();
    });
  }
}
