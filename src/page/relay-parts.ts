import type { Relay } from './api.js';
import type { CommandQueue } from './command-queue.js';
import type { Delivery } from './delivery.js';
import type { Host } from './host.js';
import type { Monitor } from './monitor.js';
import type { CurrentOptions } from './relay-options.js';

/** The insides of one relay, as its connections see them. */
export interface RelayParts {
  readonly relay: Relay;
  readonly options: CurrentOptions;
  readonly host: Host;
  readonly monitor: Monitor;
  readonly commands: CommandQueue;
  readonly delivery: Delivery;
}
