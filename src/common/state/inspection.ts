// What the inspector sees of the hosts on a relay.
import type { Listeners } from './listeners.js';
import type { StatusState } from './status.js';

/** What keeps an instance open. */
export interface Holds {
  subscribers: number;
  calls: number;
  ready: number;
}

export interface ModelView extends StatusState<Error> {
  /** The model's name or, for an instance, its family's name and its key. */
  readonly label: string;
  readonly state: unknown;
  /** Only an instance has them. */
  readonly holds?: Holds;
}

export interface HostView {
  readonly name: string;
  describe(): StatusState & { models: ModelView[] };
}

/** Each event names its host. */
export type ModelEvent =
  | { type: 'reset'; host: string }
  | { type: 'call'; host: string; label: string; method: string; args: unknown[]; outcome: Promise<unknown> }
  | { type: 'state'; host: string; label: string; before: unknown; after: unknown; slices: unknown[] };

/** The model hosts on one relay, and what happens in them. */
export interface Inspection {
  readonly hosts: Set<HostView>;
  readonly events: Listeners<ModelEvent>;
}
