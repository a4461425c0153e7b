import type { Connection } from '../src/common/contract/dispatcher.js';
import type { Report } from '../src/common/errors/reporting.js';
import { ADD_ON, type Channel } from '../src/common/wire/channel.js';
import type { Pacer } from '../src/common/wire/pacer.js';
import type { Port } from '../src/common/wire/port.js';
import type { WorkerRelay } from './api.js';

/** All that an add-on may use of a worker's relay, beyond its public API. */
export interface WorkerAddOn {
  readonly report: Report;
  readonly pacer: Pacer;
  /** Connects the port, with a channel on its link until the connection is closed. */
  openChannel(port: Port, channel: Channel): Connection;
  /** Posts all commands that were dispatched so far. */
  postCommands(): void;
  /** The same, but it does nothing, and asks no channel, if no command has come since the last post. */
  postNewCommands(): void;
  /** Drops every command that the relay keeps, as `cleared`. */
  dropCommands(): void;
}

/** Returns nothing if `relay` is not a worker's relay. */
export function addOnOf(relay: WorkerRelay): WorkerAddOn | undefined {
  return (relay as { [ADD_ON]?: WorkerAddOn } | null)?.[ADD_ON];
}
