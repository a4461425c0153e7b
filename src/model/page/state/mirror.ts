import type { Report } from '../../../common/errors/reporting.js';
import { Listeners } from '../../../common/state/listeners.js';
import { type Schedule, Status } from '../../../common/state/status.js';
import type { Slice } from '../../common/patch.js';
import { PatchReader } from './patch-reader.js';
import { Readiness } from './readiness.js';
import type { RowIndex } from './row-index.js';

/** The page's copy of one model's state, and how far that model has come. */
export class Mirror {
  /** What the inspector and warnings call the model. */
  readonly label: string;
  readonly listeners: Listeners;
  readonly status: Status<Error>;
  initialState: unknown;
  /** The state that an instance was opened with. The seed shows in place of the initial state. */
  seed: unknown;
  /** The state that a server has rendered a component with. That state may come too late to be the `seed`. */
  renderedSeed: unknown;
  /** An array that holds the worker's state, once that has arrived. */
  latest: [unknown] | undefined;
  /** Replaced whenever the state is forgotten. A field's draft can then tell that it is stale. */
  owner = {};
  /** The last reason why a state could not be sent or shown. */
  stateError: Error | undefined;
  /** The app's own subscriptions to the status. */
  readonly statusFollowers = new Set<unknown>();
  readonly #rows: RowIndex;
  #reader: PatchReader | undefined;
  /** The slices so far of a patch that is arriving. */
  #slices: Slice[] = [];
  #readiness: Readiness | undefined;
  #advice: string | undefined;
  #hasWarned = false;

  constructor(label: string, report: Report, afterwards: Schedule, rows: RowIndex) {
    this.#rows = rows;
    this.label = label;
    this.listeners = new Listeners(report);
    this.status = new Status(report, afterwards);
  }

  get state(): unknown {
    if (this.latest) return this.latest[0];
    return this.seed === undefined ? this.initialState : this.seed;
  }

  /** Whether a failure would reach the app, through `ready()` or the status. */
  get isWatched(): boolean {
    return this.statusFollowers.size > 0 || !!this.#readiness?.isPending;
  }

  /** Takes a slice, in steps. If the slice completed a new state, returns all slices of the patch, or why that state cannot be shown. */
  *take(slice: Slice): Generator<void, Slice[] | Error | undefined> {
    if (slice.index === 0) this.#slices = [];
    this.#slices.push(slice);
    if (!slice.isLast) return undefined;
    const slices = this.#slices.splice(0);
    const { recordId } = slices[0]!;
    if (recordId !== undefined || !this.#reader) {
      this.endPatches();
      this.#reader = new PatchReader(recordId ?? '', this.#rows);
    }
    const reader = this.#reader;
    const latest = yield* reader.read(slices);
    // An instance may have ended between two steps.
    if (!latest || reader !== this.#reader) return undefined;
    this.#rows.behind.add(reader);
    const failure = reader.findFailure(latest);
    if (!failure) this.latest = latest;
    return failure ?? slices;
  }

  /** Lets go of all but the latest state, as no more patches will come. */
  endPatches(): void {
    if (this.#reader) this.#rows.behind.delete(this.#reader);
    this.#reader = undefined;
    this.#slices = [];
  }

  /** Goes back to the initial state. */
  forget(): void {
    this.latest = undefined;
    this.seed = undefined;
    this.renderedSeed = undefined;
    this.owner = {};
  }

  ready(): Promise<void> {
    if (!this.#readiness) {
      this.#readiness = new Readiness();
      const { status, error } = this.status.state;
      if (status === 'ready' || error) this.#readiness.settle(error);
    }
    return this.#readiness.promise;
  }

  enter(status: Mirror['status']['state']['status'], error?: Error): void {
    // A state has come again, after one that could not be sent.
    if (status === 'ready' && this.status.is('failed')) this.#readiness = undefined;
    const wasOpening = this.status.is('idle') || this.status.is('starting');
    if (status !== 'idle' && status !== 'starting') this.#readiness?.settle(error);
    else if (!wasOpening) this.#readiness = undefined;
    this.status.enter(status, error);
  }

  /** A model can fail that has been ready. The model's `ready()` must then reject. */
  fail(error: Error): void {
    if (!this.#readiness?.isPending) this.#readiness = undefined;
    this.enter('failed', error);
  }

  /** Warns once, when there are both a subscriber and a store that the worker does not recognise. */
  warnOfStore(advice = this.#advice): void {
    this.#advice = advice;
    if (!advice || !this.listeners.size || this.#hasWarned) return;
    this.#hasWarned = true;
    console.warn(
      `[krelay] The store of ${this.label} is not mirrored. Rename that store to source, and write: ${advice}`,
    );
  }
}
