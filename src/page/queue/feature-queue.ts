import { Lanes } from '../../common/collections/lanes.js';
import type { Metrics } from '../api.js';
import { Registry } from './registry.js';
import type { WaitingRun } from './waiting-run.js';

export type Counts = Omit<Metrics, 'dispatched' | 'pending'>;

export const zeroCounts = (): Counts => ({
  delivered: 0,
  failed: 0,
  dropped: 0,
  queued: 0,
  replayed: 0,
  expired: 0,
});

export type FeatureState =
  /** It had an implementation when it was last looked at. Its commands run, and `maxQueueSize` does not apply. */
  | 'handled'
  /** Its implementation has left in this task, and may be back before the task ends. Nothing is dropped yet. */
  | 'leaving'
  /** Nothing can handle it, and at most `maxQueueSize` commands wait. */
  | 'absent';

/** All that a relay knows of one feature. */
export class FeatureQueue {
  readonly name: string;
  state: FeatureState = 'absent';
  readonly registry = new Registry();
  readonly runs = new Lanes<WaitingRun>();
  /** The waiting command for each coalescing key. */
  readonly coalescing = new Map<string, WaitingRun>();
  /** The waiting commands that are not sticky. */
  readonly fleeting = new Set<WaitingRun>();
  counts: Counts;
  /** How many commands wait. */
  size = 0;
  holdsWhenHidden = false;

  constructor(name: string, counts: Counts) {
    this.name = name;
    this.counts = counts;
  }
}
