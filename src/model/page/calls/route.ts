import type { KRelayError } from '../../../common/errors/error.js';
import type { StatusState } from '../../../common/state/status.js';
import type { Send } from '../../../common/wire/channel.js';
import type { HostMessage } from '../../common/protocol.js';

/** Where a host's messages can go at one moment. */
export interface Route extends StatusState {
  /** Set while a worker takes calls. */
  readonly send: Send<HostMessage> | undefined;
  /** Set while the tab is leaving. A call still goes out, but no reply can come. */
  readonly disconnectError: KRelayError | undefined;
}
