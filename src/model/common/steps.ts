// While a call is under way, its functions and its stream make steps. Both threads post theirs in batches.
import { createUnpacker } from '../../common/arguments/packed.js';
import { closeResources } from '../../common/arguments/resources.js';
import type { OwnObjects, Parcel, Snapshot } from '../../common/arguments/parcel.js';
import { isString } from '../../common/checks/shapes.js';
import type { Send } from '../../common/wire/channel.js';
import { isParcel } from './parcels.js';
import { type CallMessage, transfersOf } from './protocol.js';
import type { IteratorMethod, StreamOutcome } from './streams.js';

/** Both threads count the uses of a call's functions, so a use is known by its number. */
export type WorkerAction =
  /** Uses the function with this index. */
  | number
  /** `[use]`: the worker awaits that use. No other use is answered. */
  | 'ask'
  /** `[use]`: nobody awaits that use, which has failed. */
  | 'ignored'
  /** A checkpoint waits until the page has got this far. */
  | 'mark'
  /** `[kind]`: the call's result is a stream. */
  | 'stream'
  | StreamOutcome;

export type PageAction =
  /** `[use, value]` and `[use, error]`, for a use that was asked for. */
  | 'answer'
  | 'error'
  /** `[use]`, for a use that the worker has not asked for. Only the worker knows whether a question is on its way. */
  | 'failed'
  /** `[ms]`: the page has reached the mark, and the functions have taken this long since the last mark. */
  | 'reached'
  | IteratorMethod
  /** `[error]`: the page has rejected the call, as it could not read or keep one of the call's messages. */
  | 'abandon';

export type Step<Action> = [call: number, action: Action, args: unknown[], resources?: object[]];

const postNothing = (): void => {};

/** The steps that wait to be posted. */
export class StepBatch<Action> {
  readonly #send: Send<CallMessage>;
  readonly #beforePost: (() => void) | undefined;
  #steps: Step<Action>[] = [];
  #isJson = true;
  #bytes = 0;

  constructor(send: Send<CallMessage>, beforePost?: () => void) {
    this.#send = send;
    this.#beforePost = beforePost;
  }

  get isEmpty(): boolean {
    return !this.#steps.length;
  }

  /** Returns whether the step can cross. */
  add(call: number, action: Action, copy: Snapshot): boolean {
    if (copy.hasOpaque || copy.packed || copy.rows) return this.#postAlone(call, action, copy);
    this.#steps.push([call, action, copy.args]);
    this.#isJson &&= copy.json;
    this.#bytes += copy.bytes;
    return true;
  }

  readonly post = (): void => {
    if (this.isEmpty) return;
    this.#beforePost?.();
    this.take()();
  };

  /** Empties the batch, and returns the function that posts its steps. */
  take(): () => void {
    if (this.isEmpty) return postNothing;
    const steps = this.#isJson ? JSON.stringify(this.#steps) : { args: this.#steps };
    const [first] = this.#steps[0]!;
    const call = this.#steps.every(([each]) => each === first) ? first : undefined;
    const bytes = isString(steps) ? steps.length : this.#bytes;
    this.#steps = [];
    this.#isJson = true;
    this.#bytes = 0;
    return () => void this.#send({ kind: 'steps', steps, bytes, call });
  }

  /** Posts a step in a message of its own. If the other thread cannot read a value, no other call's steps are then lost. */
  #postAlone(call: number, action: Action, copy: Snapshot): boolean {
    this.post();
    this.#beforePost?.();
    if (copy.hasOpaque) this.#send({ kind: 'opaque-next', call });
    const steps = { args: [[call, action, copy.args, copy.resources]], packed: copy.packed, rows: copy.rows };
    return this.#send({ kind: 'steps', steps, bytes: copy.bytes }, transfersOf(copy));
  }
}

export const areSteps = (steps: unknown): boolean => isString(steps) || isParcel(steps);

/** A step whose values cannot be made on this thread becomes `unreadable`, and has the error as its one argument. */
export function readSteps<Action>(
  steps: string | Parcel,
  ownObjects?: OwnObjects,
): Step<Action | 'unreadable'>[] {
  if (isString(steps)) return JSON.parse(steps) as Step<Action>[];
  const list = steps.args as Step<Action>[];
  if (!steps.packed && !steps.rows) return list;
  const unpack = createUnpacker(steps.packed, ownObjects?.(steps.rows));
  return list.map((step) => {
    try {
      return unpack(step) as Step<Action>;
    } catch (error) {
      closeResources(step[3]);
      return [step[0], 'unreadable', [error]];
    }
  });
}
