import type { Relay } from './api.js';
import type { Delivery } from './delivery/delivery.js';
import type { Monitor } from './diagnostics/monitor.js';
import type { FrameClock } from './clock.js';
import type { CommandQueue } from './queue/command-queue.js';
import type { CurrentOptions } from './relay-options.js';

/** The insides of one relay, as its connections see them. */
export interface RelayParts {
  readonly relay: Relay;
  readonly options: CurrentOptions;
  readonly clock: FrameClock;
  readonly monitor: Monitor;
  readonly queue: CommandQueue;
  readonly delivery: Delivery;
}
