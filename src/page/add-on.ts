import type { Connection } from '../common/contract/dispatcher.js';
import type { Report } from '../common/errors/reporting.js';
import type { Inspection } from '../common/state/inspection.js';
import { ADD_ON, type Channel } from '../common/wire/channel.js';
import type { Port } from '../common/wire/port.js';
import type { Endpoint, Relay } from './api.js';
import { PageSessions } from './connection/page-sessions.js';
import type { Gate } from './delivery/delivery.js';

export type { Endpoint };
export type { FrameClock } from './clock.js';
export { browserClock } from './browser-clock.js';
export { usersOf } from './connection/port-users.js';
export { FRAME_WORK_MS, type FrameBudget, frameBudgetOf } from './frame-budget.js';
export { workerFailed } from './connection/worker-error.js';

/** All that an add-on may use of a page's relay, beyond its public API. */
export interface PageAddOn {
  readonly report: Report;
  readonly gates: Set<Gate>;
  /** For `openChannel`. */
  connect(endpoint: Endpoint, sessions: PageSessions): Connection;
  /** Calls `callback` when a `flush()` would resolve, which may be at once. */
  afterCommands(callback: () => void): void;
  /** Closes this relay's connection to that port, if it has one. */
  disconnect(port: Port): void;
  /** Lets go of the link to a port that has been closed. */
  forget(port: Port): void;
  /** Drops the waiting commands of all workers of the host with that name, as `cleared`. */
  clearCommandsOf(host: string): void;
  /** In a listener of the relay's events, the name of the host whose worker has sent that command. */
  hostOfEvent(): string | undefined;
  /** For tests, whose timers may be fake. */
  runWithoutFrames(): Promise<void>;
  readonly inspection: Inspection;
}

/** Returns nothing if `relay` is not a page's relay. */
export function addOnOf(relay: Relay): PageAddOn | undefined {
  return (relay as { [ADD_ON]?: PageAddOn } | null)?.[ADD_ON];
}

/** Connects the endpoint, with a channel on its link until the connection is closed. */
export function openChannel(relay: Relay, endpoint: Endpoint, channel: Channel): Connection {
  return addOnOf(relay)!.connect(endpoint, new PageSessions(channel));
}
