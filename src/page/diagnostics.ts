import type { DebugInfo } from '../common/dispatcher.js';
import type { Metrics } from './api.js';
import type { CommandQueue } from './command-queue.js';
import { type FeatureQueue, zeroCounts } from './feature-queue.js';
import type { CurrentOptions } from './relay-options.js';

export function sumMetrics(queues: FeatureQueue[]): Metrics {
  const sum = zeroCounts();
  let pending = 0;
  for (const { counts, size } of queues) {
    for (const name of Object.keys(sum) as (keyof typeof sum)[]) sum[name] += counts[name];
    pending += size;
  }
  return { dispatched: sum.delivered + sum.failed + sum.dropped + pending, pending, ...sum };
}

export function describe(queues: FeatureQueue[], commands: CommandQueue, options: CurrentOptions): DebugInfo {
  const registeredFeatures = queues.filter((queue) => commands.handlerOf(queue)).map(({ name }) => name);
  const { pending, expired } = sumMetrics(queues);
  const { maxQueueSize, actionExpiryMs, debugMode } = options;
  return {
    registeredFeaturesCount: registeredFeatures.length,
    registeredFeatures,
    featureQueues: Object.fromEntries(
      queues.filter(({ size }) => size).map(({ name, size }) => [name, size]),
    ),
    totalPendingActions: pending,
    expiredActionsRemoved: expired,
    maxQueueSize,
    actionExpiryMs,
    debugMode,
  };
}
