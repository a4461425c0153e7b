import type {
  Connection,
  DebugInfo,
  PriorityDispatcher,
  SharedOptions,
} from '../src/common/contract/dispatcher.js';
import type { Feature } from '../src/common/contract/feature.js';
import type { EventSource, Port } from '../src/common/wire/port.js';

/** The worker's side: it records commands, keeps them until a page has them, and asks the page questions. */
export interface WorkerRelay extends PriorityDispatcher {
  /**
   * Sends commands through a `MessagePort` or, given a SharedWorker's `self`, to each tab that connects. A
   * SharedWorker must call it before its first `await`. A dedicated worker needs no call.
   */
  connect(endpoint: Port | EventSource): Connection;
  /** Whether the page can handle the feature now. */
  isRegistered(feature: Feature): Promise<boolean>;
  /** How many of the feature's commands wait on the page. */
  getPendingCount(feature: Feature): Promise<number>;
  /** The page's state, and how many callbacks this worker holds for pages. */
  getDebugInfo(): Promise<DebugInfo & { heldCallbacks: number }>;
  /** Changes the given options and keeps the others. */
  configure(options: SharedOptions): void;
}
