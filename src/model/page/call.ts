import type { Snapshot, SnapshotPolicy } from '../../common/arguments/parcel.js';
import { snapshot } from '../../common/arguments/snapshot.js';
import { withoutEvents } from '../../common/arguments/stubs.js';
import { tagOf } from '../../common/checks/shapes.js';
import { deferred } from '../../common/deferred.js';
import type { CallOutcome, Target } from '../common/protocol.js';
import type { ComlinkCaller } from './comlink-caller.js';

type State =
  /** A field holds it back, or it waits for a worker that takes calls. */
  | { readonly name: 'held' | 'waiting'; readonly args: Snapshot }
  | { readonly name: 'sent'; readonly caller: ComlinkCaller; readonly reply: Promise<CallOutcome> }
  | { readonly name: 'finished' };

const POLICY: SnapshotPolicy = { isReference: (value) => tagOf(value) === 'AbortSignal' };

/** One call of a view-model's method. */
export class Call {
  readonly id: number;
  readonly target: Target;
  /** The name of its model or family. */
  readonly name: string;
  readonly method: string;
  readonly signals: AbortSignal[];
  /** The indexes of the signals whose abort the worker has been told of. */
  readonly aborted = new Set<number>();
  /** Each lets go of something that the call has, and hears what state it was in. */
  readonly onFinish: ((last: State) => void)[] = [];
  state: State;
  readonly #outcome = deferred<unknown>();

  /** It throws if the arguments cannot be copied. */
  constructor(id: number, target: Target, name: string, method: string, args: unknown[]) {
    const copy = snapshot({ feature: name, method }, withoutEvents(args), POLICY);
    this.id = id;
    this.target = target;
    this.name = name;
    this.method = method;
    this.signals = (copy.references ?? []) as AbortSignal[];
    this.state = { name: 'held', args: copy };
  }

  get outcome(): Promise<unknown> {
    return this.#outcome.promise;
  }

  /** The one way in which a call ends. Its outcome follows the promise of `settle`. A second time does nothing. */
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
