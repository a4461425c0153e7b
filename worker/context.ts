import type { SharedOptions } from '../src/common/contract/dispatcher.js';
import type { Report } from '../src/common/errors/reporting.js';
import type { Pacer } from '../src/common/wire/pacer.js';

/** What every part of one worker relay shares. */
export interface Context {
  readonly scope: string;
  readonly options: SharedOptions & { maxBacklog: number };
  readonly report: Report;
  readonly pacer: Pacer;
  /** Tells this relay from any other that a page may have heard through the same port. */
  readonly id: string;
  /** Whether this is a SharedWorker, whose pages are tabs. */
  readonly shared: boolean;
  /** Serial numbers rise across all of the relay's pages, so a command keeps its number if it changes page. */
  lastSerial: number;
  /** Called when something happened that a waiting `flush` or query may care about. */
  wake?(): void;
}
