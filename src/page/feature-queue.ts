import { Lanes } from '../common/lanes.js';
import type { Metrics } from './api.js';
import { Registry } from './registry.js';
import type { Run } from './run.js';

export type Counts = Omit<Metrics, 'dispatched' | 'pending'>;

export const zeroCounts = (): Counts => ({
  delivered: 0,
  failed: 0,
  dropped: 0,
  queued: 0,
  replayed: 0,
  expired: 0,
});

/** All that a relay knows of one feature. */
export class FeatureQueue {
  readonly registry = new Registry();
  readonly runs = new Lanes<Run>();
  /** The waiting command for each coalescing key. */
  readonly coalescing = new Map<string, Run>();
  counts = zeroCounts();
  /** How many commands wait. */
  size = 0;
  /** No command expires before this time, so there is no need to look until then. */
  nextExpiry = Infinity;
  holdsWhenHidden = false;
  /** Whether `maxQueueSize` is lifted: from when it can be handled to the end of the task in which that ends. */
  unbounded = false;

  constructor(readonly name: string) {}
}
