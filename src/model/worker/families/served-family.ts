// All that a session knows of families. Only `family()` brings the rest, so a worker without one carries no code of instances.
import type { Parcel } from '../../../common/arguments/parcel.js';
import type { Clock } from '../../../common/clock.js';
import type { Connection, Dispatcher } from '../../../common/contract/dispatcher.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Send } from '../../../common/wire/channel.js';
import type { Invalidation } from '../../common/invalidation.js';
import type { SessionMessage } from '../../common/protocol.js';
import type { Served } from '../calls/view-model.js';
import type { Outlet } from '../state/outlet.js';

/** A page's request to open an instance. */
export interface OpenRequest {
  instance: number;
  family: string;
  parcel: Parcel;
  revision?: number;
}

export interface InstanceParts {
  send: Send<SessionMessage>;
  report: Report;
  clock: Clock;
  outlet: Outlet;
  /** Posts all state and all steps so far. */
  flush(): void;
  relay: Dispatcher;
  /** Gives the connection that addresses the instance's page. */
  connection(): Connection;
}

/** One page's instances of one family, by their numbers. */
export interface Instances {
  open(request: OpenRequest): void;
  /** Runs `action` with the instance's view-model: at once, or when the factory has returned. */
  use(instance: number, action: (served: Served) => unknown): Promise<unknown>;
  end(instance: number, reason: KRelayError): void;
  /** Ends all instances, as the page has gone. */
  stop(reason: KRelayError): void;
}

/** A family, as the sessions of its worker see it. */
export abstract class ServedFamily {
  /** The family's reloads so far, except for those that a later reload covers. */
  abstract readonly invalidations: Invalidation[];
  /** Serves one page, under this name. */
  abstract serve(name: string, parts: InstanceParts): Instances;
}
