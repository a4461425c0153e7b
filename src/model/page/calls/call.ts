import type { Snapshot, SnapshotPolicy } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import { withoutEvents } from '../../../common/arguments/stubs.js';
import type { Subject } from '../../../common/arguments/unsendable.js';
import { isFunction, tagOf } from '../../../common/checks/shapes.js';
import { deferred } from '../../../common/deferred.js';
import type { CallOutcome, Target } from '../../common/protocol.js';
import type { ComlinkCaller } from './comlink-caller.js';

type State =
  /** A field holds the call back, or the call waits for a worker that takes calls. */
  | { readonly name: 'held' | 'waiting'; readonly args: Snapshot }
  | { readonly name: 'sent'; readonly caller: ComlinkCaller; readonly reply: Promise<CallOutcome> }
  | { readonly name: 'finished' };

/** What a call's arguments may hold beside data. */
export function callPolicy(findRow: SnapshotPolicy['findRow']): SnapshotPolicy {
  return { isReference: (value) => isFunction(value) || tagOf(value) === 'AbortSignal', findRow };
}

/** One call of a view-model's method. */
export class Call {
  readonly id: number;
  readonly target: Target;
  /** The subject's `feature` is the name of the model or the family. */
  readonly subject: Subject;
  /** The functions and the signals among the arguments, which stay on the page. */
  readonly references: object[];
  readonly signals: AbortSignal[];
  /** The rough size of the arguments. */
  readonly bytes: number;
  /** The clean-ups of the call. Each clean-up is told the call's last state. */
  readonly onFinish: ((last: State) => void)[] = [];
  state: State;
  #outcome = deferred<unknown>();

  /** Throws if the arguments cannot be copied. */
  constructor(id: number, target: Target, subject: Subject, args: unknown[], policy: SnapshotPolicy) {
    const copy = snapshot(subject, withoutEvents(args), policy);
    this.id = id;
    this.target = target;
    this.subject = subject;
    this.bytes = copy.bytes;
    this.references = copy.references ?? [];
    this.signals = this.references.filter((reference) => !isFunction(reference)) as AbortSignal[];
    this.state = { name: 'held', args: copy };
  }

  get outcome(): Promise<unknown> {
    return this.#outcome.promise;
  }

  /** The reason of the signal with this index among the call's references. */
  reasonOf(index: number): unknown {
    return (this.references[index] as AbortSignal).reason;
  }

  /**
   * For a stream, which the caller gets before the call ends. Returns the resolver of the present outcome, and
   * begins a new outcome.
   */
  splitOutcome(): (stream: object) => void {
    const { resolve } = this.#outcome;
    this.#outcome = deferred();
    return resolve;
  }

  /** The one way in which a call ends. The outcome follows the promise of `settle`. A call that has finished ignores this. */
  finish(settle: () => Promise<unknown>): void {
    const last = this.state;
    if (last.name === 'finished') return;
    this.state = { name: 'finished' };
    for (const release of this.onFinish) release(last);
    settle().then(this.#outcome.resolve, this.#outcome.reject);
  }

  reject(error: unknown): void {
    this.finish(() => Promise.reject(error));
  }
}
