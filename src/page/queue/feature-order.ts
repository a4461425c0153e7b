import { Heap } from '../../common/collections/heap.js';
import type { FeatureQueue } from './feature-queue.js';

type Ranking = (heap: Heap<FeatureQueue>, feature: FeatureQueue) => void;

/** By the feature's next command: the highest priority, then the earliest arrival. */
export const rankToRun: Ranking = (heap, feature) => {
  const run = feature.state === 'handled' ? feature.runs.first : undefined;
  if (run) heap.place(feature, -run.priority, run.id);
  else heap.delete(feature);
};

/** By the command that it would lose: the lowest priority, then the earliest arrival. */
const rankToEvict: Ranking = (heap, feature) => {
  const run = feature.runs.victim;
  if (run) heap.place(feature, run.priority, run.id);
  else heap.delete(feature);
};

const oldestIdOf = (feature: FeatureQueue): number =>
  feature.runs.heads().reduce((oldest, run) => Math.min(oldest, run.id), Infinity);

/** By its oldest command. A leaving feature counts too, so that a `flush` outlasts a remount. */
const rankByAge: Ranking = (heap, feature) => {
  if (feature.size && feature.state !== 'absent') heap.place(feature, oldestIdOf(feature));
  else heap.delete(feature);
};

/** Ranks that are out of date are always too early. So a first that is still first when ranked anew is the true one. */
function findFirst(heap: Heap<FeatureQueue>, rank: Ranking): FeatureQueue | undefined {
  for (let feature = heap.first; feature; feature = heap.first) {
    rank(heap, feature);
    if (heap.first === feature) return feature;
  }
  return undefined;
}

/** The features that have commands waiting, kept in the three orders that the relay asks for. */
export class FeatureOrder {
  /** The features that have a command to run now. */
  readonly runnable = new Heap<FeatureQueue>();
  readonly #toEvict = new Heap<FeatureQueue>();
  readonly #byAge = new Heap<FeatureQueue>();

  /** Call it when a feature's state has changed, a run has joined it, or its last command has left. */
  update(feature: FeatureQueue): void {
    rankToRun(this.runnable, feature);
    rankToEvict(this.#toEvict, feature);
    rankByAge(this.#byAge, feature);
  }

  /** Call it when commands have left, and others remain. The two other orders catch up when they are asked. */
  advance(feature: FeatureQueue): void {
    rankToRun(this.runnable, feature);
  }

  findVictim(): FeatureQueue | undefined {
    return findFirst(this.#toEvict, rankToEvict);
  }

  /** The id of the oldest command that a `flush` has to wait for. */
  findOldestDueId(): number {
    const feature = findFirst(this.#byAge, rankByAge);
    return feature ? oldestIdOf(feature) : Infinity;
  }
}
