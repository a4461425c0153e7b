import type { HostMessage, SessionMessage } from './protocol.js';

/**
 * A message that cannot be read tells nothing of itself. So a message that may be unreadable follows the notice
 * `opaque-next`.
 */
export class OpaqueNotice {
  #call: number | undefined;

  /** Call it for each message that could be read. */
  note(message: HostMessage | SessionMessage): void {
    this.#call = message.kind === 'opaque-next' ? message.call : undefined;
  }

  /** The call that a message which could not be read belongs to, if any. */
  take(): number | undefined {
    const call = this.#call;
    this.#call = undefined;
    return call;
  }
}
