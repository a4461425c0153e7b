import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Renderer } from '../../../common/state/bindable.js';
import type { HostView } from '../../../common/state/inspection.js';
import { currentLane, noteCall } from '../../../common/state/sending.js';
import { Status } from '../../../common/state/status.js';
import type { Send } from '../../../common/wire/channel.js';
import { addOnOf, type Endpoint, type PageAddOn } from '../../../page/add-on.js';
import type { Relay } from '../../../page/index.js';
import type { Exposed, HostMessage, Outdated } from '../../common/protocol.js';
import { CallClient } from '../calls/call-client.js';
import type { Call } from '../calls/call.js';
import { Coalescer } from '../calls/coalescer.js';
import type { MirroredHost, Phase } from '../families/instance.js';
import { Revisions } from '../families/revisions.js';
import type { Backing } from '../model.js';
import { Notifier } from '../state/notifier.js';
import { Transitions } from '../state/transitions.js';
import { hostError } from './death-watch.js';
import { Mirrors } from './mirrors.js';
import { RunningWorker } from './running-worker.js';

/**
 * A SharedWorker that is closing may still take a new tab, and never answer it. So that tab connects again, and waits this
 * long each time. Then it gives up, as Firefox sometimes never lets go of such a worker.
 */
const RECONNECT_MS = [1000, 1000, 2000, 4000, 8000];

/** The key under which a `ModelHost` gives its `Host` to `serveModels`. */
export const HOST: unique symbol = /* @__PURE__ */ Symbol();

/** The host of each name that has started last. React's StrictMode makes hosts that it never uses. */
const started = /* @__PURE__ */ new Map<string, Host>();

export function closeHostNamed(name: string): void {
  started.get(name)?.retire();
}

/** `mayBeClosing` holds from a worker's failure until another worker has exposed its models. */
type State =
  | { status: 'idle' }
  | { status: 'starting'; worker: RunningWorker | undefined; mayBeClosing: boolean }
  | { status: 'ready'; worker: RunningWorker; exposed: Exposed }
  | { status: 'failed' | 'closed'; error: KRelayError; mayBeClosing: boolean };

/** The life of one named worker, through any number of restarts. */
export class Host implements MirroredHost, HostView {
  readonly name: string;
  readonly relay: Relay;
  readonly report: Report;
  /** The public face of `state`. */
  readonly status: Status;
  readonly mirrors: Mirrors;
  readonly instances: MirroredHost['instances'];
  readonly revisions = new Revisions();
  readonly addRenderer = (renderer: Renderer): (() => void) => this.#notifier.addRenderer(renderer);
  startWorker: () => Endpoint;
  #state: State = { status: 'idle' };
  readonly #addOn: PageAddOn;
  readonly #transitions = new Transitions();
  readonly #notifier = new Notifier(() => this.#worker?.session?.acknowledge());
  readonly #calls = new CallClient(this, this.#notifier);
  readonly #coalescer = new Coalescer((call) => this.#calls.send(call));
  readonly afterwards = this.#transitions.afterwards;
  #lastInstance = 0;

  constructor(name: string, startWorker: () => Endpoint, relay: Relay) {
    this.name = name;
    this.relay = relay;
    this.startWorker = startWorker;
    this.#addOn = addOnOf(relay)!;
    this.report = this.#addOn.report;
    this.status = new Status(this.report, this.afterwards);
    this.mirrors = new Mirrors(this, this.#addOn, this.#notifier);
    this.instances = this.mirrors.instances;
  }

  get state(): Phase {
    return this.#state;
  }

  get send(): Send<HostMessage> | undefined {
    return this.#worker?.session?.sendCall;
  }

  get farewell(): KRelayError | undefined {
    return this.#worker?.farewell;
  }

  /** Whether the worker owes this page nothing: no start, no reply and no instance. */
  get isSettled(): boolean {
    const isOpening = [...this.instances.values()].some((instance) => instance.isOpening);
    return this.#state.status !== 'starting' && this.#calls.isIdle && !isOpening;
  }

  /** A host that has ended stays so until the app calls `start`. */
  startIfIdle(): void {
    if (this.#state.status === 'idle') this.start();
  }

  start(): void {
    if (this.#worker) return;
    if (started.get(this.name) !== this) closeHostNamed(this.name);
    started.set(this.name, this);
    this.#addOn.inspection.hosts.add(this);
    this.#addOn.gates.add(this.#gate);
    this.#run(this.#mayBeClosing ? RECONNECT_MS : []);
  }

  close(reason = 'was closed. Call start() to run it again.'): void {
    const error = hostError(this.name, 'closed', reason);
    if (this.#worker) this.#worker.end(error);
    else if (this.#state.status !== 'closed') this.#onEnd(error);
  }

  /** Makes way for another host of its name. */
  retire(reason = 'was closed, as connectModels was called again with its name.'): void {
    if (started.get(this.name) === this) started.delete(this.name);
    this.#addOn.inspection.hosts.delete(this);
    this.#addOn.gates.delete(this.#gate);
    this.close(reason);
  }

  /** Makes a host that has ended idle again, with no state. */
  wipeForTest(): void {
    this.#transitions.run(() => {
      this.#enter({ status: 'idle' });
      this.mirrors.wipeForTest();
      this.revisions.wipeForTest();
    });
  }

  /** Shows all that has arrived, and runs its commands, without waiting for frames. */
  async catchUpForTest(): Promise<void> {
    this.#worker?.session?.catchUp();
    await this.#notifier.beforeSettling(false);
    await this.#addOn.runWithoutFrames();
  }

  call(backing: Backing, method: string, args: unknown[]): Promise<unknown> {
    const release = backing.hold('calls');
    let call: Call | undefined;
    let outcome: Promise<unknown>;
    try {
      if (this.state.error) throw this.state.error;
      call = this.#calls.create(backing.target(), { feature: backing.name, method }, args);
      if (call.state.name === 'held') this.#coalescer.add(call, currentLane());
      outcome = call.outcome;
    } catch (error) {
      outcome = Promise.reject(error);
    }
    noteCall(args, outcome);
    const { events } = this.#addOn.inspection;
    // The outcome of a call that has given a stream is then that stream's end.
    if (events.size) {
      const end = outcome.then(() => call!.outcome);
      events.notify({ type: 'call', label: backing.mirror.label, method, args, outcome: end });
    }
    // A promise of the caller's own, so that a rejection which the caller ignores counts as unhandled.
    return outcome.finally(() => (call?.state.name === 'sent' ? call.onFinish.push(release) : release()));
  }

  transition(change: () => void): void {
    this.#transitions.run(change);
  }

  takeInstanceNumber(): number {
    return ++this.#lastInstance;
  }

  describe(): ReturnType<HostView['describe']> {
    return { ...this.status.state, models: this.mirrors.describe() };
  }

  get #worker(): RunningWorker | undefined {
    return 'worker' in this.#state ? this.#state.worker : undefined;
  }

  get #mayBeClosing(): boolean {
    return 'mayBeClosing' in this.#state && this.#state.mayBeClosing;
  }

  /** Every change of state. No listener runs before it is complete. */
  #enter(state: State): void {
    this.#transitions.run(() => {
      this.#state = state;
      const { status, error } = this.state;
      this.mirrors.followHost();
      if (error) this.#calls.reject('all', error);
      else if (status === 'ready') this.#calls.sendWaiting();
      this.status.enter(status, error);
    });
  }

  #run([waitMs, ...laterWaits]: number[]): void {
    const mayBeClosing = this.#mayBeClosing;
    let worker: RunningWorker;
    try {
      worker = new RunningWorker(this.name, this.startWorker(), this.relay, {
        mirrors: this.mirrors,
        calls: this.#calls,
        revisions: this.revisions,
        report: this.report,
        showState: () => this.#notifier.flush(),
        onExposed: (exposed) => this.#onExposed(worker, exposed),
        onOutdated: (outdated) => this.#onOutdated(outdated),
        onSessionLost: () => this.#transitions.run(() => this.instances.forEach((each) => each.restart())),
        beforePost: this.#coalescer.flush,
        onEnd: (error) => this.#onEnd(error),
      });
    } catch (cause) {
      const error = hostError(this.name, 'worker-failed', `could not be started. ${String(cause)}`, cause);
      // By way of starting, so that the models are given this error in place of an earlier one.
      return this.#transitions.run(() => {
        this.#enter({ status: 'starting', worker: undefined, mayBeClosing });
        this.#onEnd(error);
      });
    }
    if (waitMs) worker.watchSilence(waitMs, () => this.#reconnect(worker, laterWaits));
    this.#enter({ status: 'starting', worker, mayBeClosing });
  }

  #reconnect(worker: RunningWorker, waits: number[]): void {
    if (!waits.length) {
      const reason = 'has not answered since it failed. Call start() again, or close all tabs of this app.';
      return worker.end(hostError(this.name, 'worker-failed', reason));
    }
    worker.abandon();
    this.#run(waits);
  }

  #onExposed(worker: RunningWorker, exposed: Exposed): void {
    this.#transitions.run(() => {
      // First, so that no instance is opened with a seed which is out of date.
      for (const missed of this.revisions.findMissed(exposed)) this.#outdate(missed);
      this.#enter({ status: 'ready', worker, exposed });
    });
  }

  #onOutdated(outdated: Outdated): void {
    this.revisions.latest = outdated.revision;
    this.#transitions.run(() => this.#outdate(outdated));
  }

  #outdate(outdated: Outdated): void {
    if (outdated.isReset) this.#coalescer.withdraw(outdated.family);
    this.mirrors.outdate(outdated);
  }

  #onEnd(error: KRelayError): void {
    const { status } = this.#state;
    if (error.code === 'closed')
      return this.#enter({ status: 'closed', error, mayBeClosing: this.#mayBeClosing });
    this.#enter({ status: 'failed', error, mayBeClosing: true });
    if (status !== 'ready') this.afterwards(() => this.report(error));
  }

  /** Holds a frame's commands until the components have rendered all state that came before them. */
  readonly #gate = (): Promise<unknown> | undefined => {
    const missingState = this.#worker?.missingState;
    return missingState ? missingState.then(this.#gate) : this.#notifier.whenRendered();
  };
}
