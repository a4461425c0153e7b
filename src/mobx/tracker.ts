import { createAtom, Reaction, runInAction } from 'mobx';
import type { Tracker } from '../common/copies/library.js';
import type { Cancel } from '../common/timer.js';
import { Probes } from './probes.js';
import { UnreadObjects } from './unread-objects.js';

/** Gives each object a probe, and tells at the end of each action that has changed the store. */
export class MobxTracker implements Tracker {
  readonly #tell: () => void;
  readonly #probes = new Probes();
  /** The objects that have been read, and have not changed since. */
  readonly #read = new WeakSet<object>();
  /** The objects that have changed since the listeners were last told. */
  readonly #changed: object[] = [];
  /** Changes with the store. */
  readonly #news = createAtom('storeOfMobx');
  readonly #unread = new UnreadObjects(
    (value) => this.#read.has(value),
    () => this.#news.reportChanged(),
  );
  readonly #reaction = new Reaction('storeOfMobx', () => this.#onActionEnd());

  constructor(tell: () => void) {
    this.#tell = tell;
    this.#awaitNews();
  }

  /** An `autorun` that is made within an action would read only at the end of that action. */
  runReading(read: () => void): void {
    this.#forgetChanges();
    const reaction = new Reaction('storeOfMobx', () => {});
    reaction.track(() => {
      read();
      this.#probes.check();
      reaction.dispose();
    });
  }

  track(read: () => void, onChange: () => void, source: object | undefined): Cancel {
    if (source) this.#read.add(source);
    return this.#probes.add(read, () => {
      onChange();
      if (source) this.#noteChanged(source);
      this.#news.reportChanged();
    });
  }

  catchUp(): void {
    runInAction(() => this.#probes.check());
  }

  stop(): void {
    this.#forgetChanges();
    this.#reaction.dispose();
  }

  #forgetChanges(): void {
    this.#unread.clear();
    this.#changed.length = 0;
  }

  #noteChanged(source: object): void {
    this.#read.delete(source);
    this.#changed.push(source);
  }

  #awaitNews(): void {
    this.#reaction.track(() => this.#news.reportObserved());
  }

  #onActionEnd(): void {
    this.#awaitNews();
    this.#tell();
    // Often a listener has read the store, and none is left.
    runInAction(() => this.#changed.splice(0).forEach((source) => this.#unread.add(source)));
  }
}
