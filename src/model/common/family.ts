import type { Dispatcher } from '../../common/contract/dispatcher.js';

/** The platform's `AbortSignal`, on whichever thread. */
type AbortSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } } ? Signal : never;

/** What the factory of a family gets for one instance. */
export interface InstanceContext<State = unknown> {
  /** Aborts when the instance ends or is reloaded. */
  readonly signal: AbortSignal;
  /** Sends commands to the instance's own page. Commands that still wait when the instance ends are withdrawn. */
  readonly relay: Dispatcher;
  /** The state that the page shows meanwhile: the seed that it was given, or the last state before a restart. */
  readonly seed: State | undefined;
}

export type Factory<Key, ViewModel, Seed> = (
  key: Key,
  context: InstanceContext<Seed>,
) => ViewModel | Promise<ViewModel>;

/** View-models of one kind, of which a page opens one for each key. */
export interface Family<Key = never, ViewModel = unknown, Seed = never> {
  readonly openInstance: Factory<Key, ViewModel, Seed>;
  /**
   * Says that the data of this key, or of all keys, is out of date. In every tab, an instance that is held runs its
   * factory again, and shows its old state meanwhile. An instance that nothing holds ends.
   */
  reload(key?: Key): void;
}
