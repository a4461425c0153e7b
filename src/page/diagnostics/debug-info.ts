import type { DebugInfo } from '../../common/contract/dispatcher.js';
import type { Metrics } from '../api.js';
import { type Counts, zeroCounts } from '../queue/feature-queue.js';
import type { Features } from '../queue/features.js';
import type { CurrentOptions } from '../relay-options.js';

/** The metrics of the features with these names, added up. */
export function sumMetrics(features: Features, names: string[]): Metrics {
  const sum = zeroCounts();
  const kinds = Object.keys(sum) as (keyof Counts)[];
  let pending = 0;
  for (const name of names) {
    const counts = features.countsOf(name);
    for (const kind of kinds) sum[kind] += counts?.[kind] ?? 0;
    pending += features.find(name)?.size ?? 0;
  }
  return { dispatched: sum.delivered + sum.failed + sum.dropped + pending, pending, ...sum };
}

/** The state of a relay, as far as it concerns the features with these names. */
export function describe(features: Features, names: string[], options: CurrentOptions): DebugInfo {
  const inUse = names.flatMap((name) => features.find(name) ?? []);
  const registeredFeatures = inUse.filter((feature) => features.handlerOf(feature)).map(({ name }) => name);
  const waiting = inUse.filter(({ size }) => size > 0);
  const { pending, expired } = sumMetrics(features, names);
  const { maxQueueSize, actionExpiryMs, debugMode } = options;
  return {
    registeredFeaturesCount: registeredFeatures.length,
    registeredFeatures,
    featureQueues: Object.fromEntries(waiting.map(({ name, size }) => [name, size])),
    totalPendingActions: pending,
    expiredActionsRemoved: expired,
    maxQueueSize,
    actionExpiryMs,
    debugMode,
  };
}
