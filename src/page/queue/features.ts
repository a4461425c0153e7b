import type { FrameClock } from '../clock.js';
import { FeatureOrder } from './feature-order.js';
import { type Counts, FeatureQueue, type FeatureState, zeroCounts } from './feature-queue.js';

/** The features of one relay. Every change of a feature's state is made here. */
export class Features {
  readonly order = new FeatureOrder();
  readonly leaving = new Set<FeatureQueue>();
  /** Those with commands waiting for a registration that is out of the document, or held while the page is hidden. */
  readonly dormant = new Set<FeatureQueue>();
  readonly #clock: FrameClock;
  readonly #byName = new Map<string, FeatureQueue>();
  /** All that is kept of a feature with no registration and no command left. */
  readonly #pastCounts = new Map<string, Counts>();

  constructor(clock: FrameClock) {
    this.#clock = clock;
  }

  /** A copy, so that features may come and go while it is walked. */
  all(): FeatureQueue[] {
    return [...this.#byName.values()];
  }

  find(name: string): FeatureQueue | undefined {
    return this.#byName.get(name);
  }

  /** Finds or makes the feature. Call `update` once something has been put in it. */
  open(name: string): FeatureQueue {
    let feature = this.#byName.get(name);
    if (!feature) {
      feature = new FeatureQueue(name, this.#pastCounts.get(name) ?? zeroCounts());
      this.#pastCounts.delete(name);
      this.#byName.set(name, feature);
    }
    return feature;
  }

  /** The name of every feature that is in use, or has counts. */
  names(): string[] {
    return [...this.#pastCounts.keys(), ...this.#byName.keys()];
  }

  countsOf(name: string): Counts | undefined {
    return this.#byName.get(name)?.counts ?? this.#pastCounts.get(name);
  }

  resetCounts(): void {
    this.#pastCounts.clear();
    for (const feature of this.#byName.values()) feature.counts = zeroCounts();
  }

  /** The implementation that would get the feature's commands at this instant. */
  handlerOf(feature: FeatureQueue): object | undefined {
    return feature.holdsWhenHidden && this.#clock.isHidden() ? undefined : feature.registry.find();
  }

  /**
   * Looks for the feature's implementation, brings its state up to date, and returns what it found. No event tells
   * that an owner has left the document or was collected, so this is done before each command.
   */
  refresh(feature: FeatureQueue): object | undefined {
    const impl = this.handlerOf(feature);
    if (impl && feature.state !== 'handled') this.#enter(feature, 'handled');
    if (!impl && feature.state === 'handled') this.#enter(feature, 'leaving');
    return impl;
  }

  refreshDormant(): void {
    for (const feature of this.dormant) {
      this.refresh(feature);
      if (feature.registry.isEmpty) this.update(feature);
    }
  }

  markAbsent(feature: FeatureQueue): void {
    this.#enter(feature, 'absent');
  }

  /** Files the feature anew after a change of its state, its runs or its registrations. */
  update(feature: FeatureQueue): void {
    const { name, state, size, registry, counts } = feature;
    this.order.update(feature);
    if (state === 'leaving') this.leaving.add(feature);
    else this.leaving.delete(feature);
    if (state === 'absent' && size && !registry.isEmpty) this.dormant.add(feature);
    else this.dormant.delete(feature);

    // A collected implementation is remembered until its warning has been given.
    const isUnused = state === 'absent' && !size && registry.isEmpty && !registry.collected;
    if (!isUnused || this.#byName.get(name) !== feature) return;
    this.#byName.delete(name);
    if (Object.values(counts).some(Boolean)) this.#pastCounts.set(name, counts);
  }

  #enter(feature: FeatureQueue, state: FeatureState): void {
    feature.state = state;
    this.update(feature);
  }
}
