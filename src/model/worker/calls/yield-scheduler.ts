import type { Clock } from '../../../common/clock.js';
import { nextTask } from '../../../common/timer.js';
import type { Port } from '../../../common/wire/port.js';
import { Turns } from './turns.js';

/** How long the worker may go on without handling its page's messages. */
const SLICE_MS = 10;
/** A page that never stops sending must not stop the work. */
const MAX_TURNS = 100;
/** Far more checkpoints than fit in a slice. So many make a yield due where a test has stopped the clock. */
const MAX_CHECKS = 100_000;

/** Knows when a busy thread has last heard its pages, and lets their messages in. */
export class YieldScheduler {
  /** The ports on which this thread has a page. */
  readonly ports = new Set<Port>();
  /** All loops of the thread wait here. */
  readonly turns = new Turns(
    () => this.isDue,
    () => this.yieldToMessages(),
  );
  readonly #clock: Clock;
  #checks = 0;
  /** How many messages of pages this thread has had. */
  #messages = 0;
  /** When no message was last waiting, and the count at that time. */
  #lastHeard = { at: 0, messages: 0 };

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get isDue(): boolean {
    const { at, messages } = this.#lastHeard;
    return (
      this.#messages !== messages ||
      Math.abs(this.#clock.elapsed() - at) >= SLICE_MS ||
      ++this.#checks >= MAX_CHECKS
    );
  }

  /** More messages may wait behind a message, such as the abort of its call. So a yield is then due. */
  noteMessage(): void {
    this.#messages++;
  }

  /**
   * Firefox gives a port one message in each turn, and a turn that a message's handler asks for comes before the next
   * message. So this method goes on until a whole turn has passed since the last message.
   */
  async yieldToMessages(): Promise<void> {
    // Messages of the relay, or of the app, may stand between a call and its abort.
    const ports = [...this.ports];
    const onAnyMessage = (): void => this.noteMessage();
    for (const port of ports) port.addEventListener('message', onAnyMessage);
    let counted = this.#lastHeard.messages;
    for (let turn = 0; turn < MAX_TURNS; turn++) {
      await new Promise<void>(nextTask);
      if (this.#messages === counted) break;
      counted = this.#messages;
    }
    for (const port of ports) port.removeEventListener('message', onAnyMessage);
    this.#checks = 0;
    this.#lastHeard = { at: this.#clock.elapsed(), messages: this.#messages };
  }
}
