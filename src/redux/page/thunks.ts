import { tagOf } from '../../common/checks/shapes.js';
import { deferred } from '../../common/deferred.js';
import type { Receipt } from './receipt.js';

/** What `createAsyncThunk` and RTK Query return. It has further members, such as `abort`. */
type ThunkPromise = Promise<unknown> & { requestId?: string; unwrap?(): Promise<unknown> };

/** A thunk whose promise has not settled. It was at work from the action `first` to the action `last`. */
interface Thunk {
  readonly requestId: string | undefined;
  readonly first: number;
  last: number;
  fail(error: unknown): void;
}

/** An action that has gone to the worker. */
interface Sent {
  readonly number: number;
  readonly requestId: unknown;
  /** The thunk that has dispatched it, if that was before the thunk's first `await`. */
  sender?: Thunk;
}

const isPromise = (value: unknown): value is ThunkPromise => tagOf(value) === 'Promise';

/**
 * On one thread, a thunk's actions have run when it ends, and a reducer that throws fails it. This gives the thunks of
 * one store the same. It leaves their `dispatch` and `getState` alone, since RTK Query knows a store by those.
 */
export class Thunks {
  readonly #whenShown: () => Promise<void>;
  readonly #underWay = new Set<Thunk>();
  /** The actions so far of the thunk that is on the stack. */
  #current: Sent[] | undefined;
  #count = 0;
  /** Resolves when the last action has succeeded, or has failed its thunks. */
  #lastAction: Promise<unknown> | undefined;

  constructor(whenShown: () => Promise<void>) {
    this.#whenShown = whenShown;
  }

  /** Call it for each receipt. If nobody awaits that, and no thunk takes its failure, that is an unhandled rejection. */
  note(receipt: Receipt): void {
    const { meta } = receipt as { meta?: { requestId?: unknown } };
    const sent: Sent = { number: ++this.#count, requestId: meta?.requestId };
    this.#current?.push(sent);
    this.#lastAction = receipt.catchUnheard((error) => {
      const senders = this.#sendersOf(sent);
      if (!senders.length) void Promise.reject(error);
      for (const thunk of senders) thunk.fail(error);
    });
  }

  /** Runs a thunk. If that gives a promise, this gives one that also waits for the slice, and rejects if an action fails. */
  run(dispatchThunk: () => unknown): unknown {
    const outer = this.#current;
    const own: Sent[] = (this.#current = []);
    const first = this.#count + 1;
    let result: unknown;
    try {
      result = dispatchThunk();
    } finally {
      this.#current = outer;
    }
    if (isPromise(result)) return this.#follow(result, first, own);
    for (const sent of own) outer?.push(sent);
    return result;
  }

  #follow(result: ThunkPromise, first: number, own: Sent[]): ThunkPromise {
    const outcome = deferred<unknown>();
    const thunk: Thunk = { requestId: result.requestId, first, last: Infinity, fail: outcome.reject };
    for (const sent of own) sent.sender = thunk;
    this.#underWay.add(thunk);
    void result
      .finally(async () => {
        thunk.last = this.#count;
        await Promise.all([this.#whenShown(), this.#lastAction]);
        this.#underWay.delete(thunk);
      })
      .then(outcome.resolve, outcome.reject);

    const promise: ThunkPromise = Object.assign(outcome.promise, Object.fromEntries(Object.entries(result)));
    if (result.unwrap) promise.unwrap = () => promise.then(() => result.unwrap!());
    return promise;
  }

  /** After an `await`, only a request id tells who has dispatched. Without one, it may be any thunk that was at work. */
  #sendersOf({ number, requestId, sender }: Sent): Thunk[] {
    if (sender) return this.#underWay.has(sender) ? [sender] : [];
    const atWork = [...this.#underWay].filter(({ first, last }) => first <= number && number <= last);
    const named = atWork.filter((thunk) => requestId !== undefined && thunk.requestId === requestId);
    return named.length ? named : atWork;
  }
}
