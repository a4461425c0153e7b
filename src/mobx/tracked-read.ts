import { computed, type IComputedValue, Reaction } from 'mobx';

/**
 * One read of a store, which notices the first change of what it has read. An ordinary reaction or computed value
 * would read everything again at each change.
 */
export class TrackedRead<State> {
  /** Only a computed value knows of a change within an action. Its first run reads, and a second run means a change. */
  readonly #isCurrent: IComputedValue<boolean>;
  readonly #reaction: Reaction;
  #isStopped = false;
  #outcome: { state: State } | { error: unknown } | undefined;

  /** `onChange` runs once, at the end of the action that has made the change. */
  constructor(read: () => State, onChange: () => void) {
    this.#isCurrent = computed(() => {
      if (this.#outcome) return false;
      try {
        this.#outcome = { state: read() };
      } catch (error) {
        this.#outcome = { error };
      }
      return true;
    });
    this.#reaction = new Reaction('storeOfMobx', () => {
      this.stop();
      onChange();
    });
    // An `autorun` that is made within an action would read only at the end of that action.
    this.#reaction.track(() => this.#isCurrent.get());
  }

  get isCurrent(): boolean {
    return !this.#isStopped && this.#isCurrent.get();
  }

  /** It throws what the read has thrown. */
  get state(): State {
    if ('error' in this.#outcome!) throw this.#outcome.error;
    return this.#outcome!.state;
  }

  stop(): void {
    this.#isStopped = true;
    this.#reaction.dispose();
  }
}
