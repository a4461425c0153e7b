import type { DebugInfo } from '../../src/common/contract/dispatcher.js';
import { KRelayError } from '../../src/common/errors/error.js';

interface Asker {
  resolve(info: DebugInfo | undefined): void;
  reject(error: KRelayError): void;
}

/** The flushes and queries that one page has yet to answer. */
export class Questions {
  readonly #askers = new Map<number, Asker>();
  #lastQuestion = 0;

  /** `send` posts the question, under the number that it is given. */
  ask(send: (question: number) => void): Promise<DebugInfo | undefined> {
    return new Promise((resolve, reject) => {
      const question = ++this.#lastQuestion;
      this.#askers.set(question, { resolve, reject });
      send(question);
    });
  }

  answer(question: number, info: DebugInfo | undefined): void {
    this.#askers.get(question)?.resolve(info);
    this.#askers.delete(question);
  }

  rejectAll(): void {
    const message = 'The page went before it answered. Ask again to wait for the next.';
    for (const { reject } of this.#askers.values()) reject(new KRelayError('disconnected', message));
    this.#askers.clear();
  }
}
