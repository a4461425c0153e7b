import { KRelayError } from './error.js';
import type { Port } from './port.js';
import { PROTOCOL_VERSION } from './protocol.js';
import type { Report } from './reporting.js';
import { type Check, isCount, isObject, isString } from './shapes.js';

interface WireOptions<In> {
  scope: string;
  report: Report;
  isValid: Check;
  /** What it returns, or resolves to, is the answer. */
  receive(message: In): unknown;
}

/** Messages on the app's endpoint, each in an envelope that tells it from the app's own traffic. */
export class Wire<In, Out> {
  readonly #port: Port;
  readonly #options: WireOptions<In>;
  readonly #questions = new Map<number, (answer: unknown) => void>();
  #lastQuestion = Math.floor(Math.random() * 2 ** 40);

  constructor(port: Port, options: WireOptions<In>) {
    this.#port = port;
    this.#options = options;
  }

  listen(): void {
    this.#port.addEventListener('message', this.#onMessage);
    this.#port.addEventListener('messageerror', this.#complain);
    this.#port.start?.();
  }

  stop(): void {
    this.#port.removeEventListener('message', this.#onMessage);
    this.#port.removeEventListener('messageerror', this.#complain);
  }

  ask(message: Out): Promise<unknown> {
    const question = ++this.#lastQuestion;
    this.#post({ message, question });
    return new Promise((resolve) => this.#questions.set(question, resolve));
  }

  send(message: Out, transfers?: object[]): void {
    this.#post({ message }, transfers);
  }

  #post(content: object, transfers: object[] = []): void {
    const envelope = { krelay: PROTOCOL_VERSION, scope: this.#options.scope, ...content };
    try {
      this.#port.postMessage(envelope, transfers as never);
    } catch (cause) {
      this.#complain(cause);
    }
  }

  readonly #onMessage = (event: unknown): void => {
    const { data } = event as { data: unknown };
    const { scope, isValid, receive } = this.#options;
    if (!isObject(data) || !('krelay' in data) || (isString(data.scope) && data.scope !== scope)) return;
    if (data.krelay !== PROTOCOL_VERSION || data.scope !== scope) {
      this.#complain(data);
    } else if (isCount(data.answerTo)) {
      this.#questions.get(data.answerTo as number)?.(data.answer);
      this.#questions.delete(data.answerTo as number);
    } else if (isValid(data.message)) {
      const result = receive(data.message as In);
      if (!isCount(data.question)) return;
      void Promise.resolve(result).then((answer) => this.#post({ answerTo: data.question, answer }));
    } else {
      this.#complain(data);
    }
  };

  readonly #complain = (cause: unknown): void => this.#options.report(badMessage(cause));
}

export function badMessage(cause?: unknown): KRelayError {
  const message = 'A message between threads was unreadable. Use the same version of krelay on both.';
  return new KRelayError('bad-message', message, { cause });
}
