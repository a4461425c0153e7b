import type { WorkerAddOn } from '../../../worker/add-on.js';
import type { WorkerRelay } from '../../../worker/index.js';
import type { Connection } from '../../common/contract/dispatcher.js';
import type { Send } from '../../common/wire/channel.js';
import type { SessionMessage } from '../common/protocol.js';

/** What every part of one session shares. */
export interface SessionContext {
  send: Send<SessionMessage>;
  readonly relay: WorkerRelay;
  readonly addOn: WorkerAddOn;
  /** It addresses the session's page. */
  connection(): Connection;
}
