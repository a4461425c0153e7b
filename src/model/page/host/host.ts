import type { KRelayError } from '../../../common/errors/error.js';
import type { HostView } from '../../../common/state/inspection.js';
import { Status } from '../../../common/state/status.js';
import { addOnOf, type Endpoint, type FrameClock, type PageAddOn } from '../../../page/add-on.js';
import type { Relay } from '../../../page/index.js';
import type { Exposed } from '../../common/protocol.js';
import type { Route } from '../calls/route.js';
import { isServer } from '../is-server.js';
import { hostError } from './host-error.js';
import { createHostParts, type HostParts } from './host-parts.js';
import { once } from './intake.js';
import { Resetter } from './reset.js';
import { RunningWorker } from './running-worker.js';

/**
 * A SharedWorker that is closing may still take a new tab, and never answer that tab. So that tab connects again, and waits this
 * long each time. Then the tab gives up, as Firefox sometimes never lets go of such a worker.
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
export class Host implements HostView {
  readonly name: string;
  readonly relay: Relay;
  /** The host's state, as the app sees it. */
  readonly status: Status;
  readonly parts: HostParts;
  readonly resetter: Resetter;
  startWorker: () => Endpoint;
  #state: State = { status: 'idle' };
  /** Whether another host has taken its name. */
  #isRetired = false;
  /** The last session that has ended with calls under way. */
  #busySession: string | undefined;
  readonly #addOn: PageAddOn;

  constructor(name: string, startWorker: () => Endpoint, relay: Relay, clock: FrameClock) {
    this.name = name;
    this.relay = relay;
    this.startWorker = startWorker;
    this.#addOn = addOnOf(relay)!;
    this.parts = createHostParts({
      hostName: name,
      clock,
      addOn: this.#addOn,
      hostState: () => this.#state,
      route: () => this.#route,
      startHost: () => this.start(),
      startIfIdle: () => this.startIfIdle(),
      hasWorker: () => !isServer() || this.startWorker !== startWorker,
      onShown: () => this.#worker?.session?.acknowledge(),
    });
    this.status = new Status(this.parts.report, this.parts.transitions.afterwards);
    const ownParts = {
      detach: () => this.#detach(),
      startIfInUse: () => this.#startIfInUse(),
      fail: (error: KRelayError) => this.#onEnd(error),
    };
    this.resetter = new Resetter({ name, parts: this.parts, ...ownParts }, this.#addOn);
  }

  /** Whether the worker owes this page nothing: no start, no reply and no instance. */
  get isSettled(): boolean {
    const { calls, instances } = this.parts;
    return this.#state.status !== 'starting' && calls.isIdle && !instances.opening.size;
  }

  /** A host that has ended stays so until the app calls `start`. */
  startIfIdle(): void {
    if (this.#state.status === 'idle') this.start();
  }

  start(): void {
    if (this.#state.status === 'starting' || this.#state.status === 'ready') return;
    if (started.get(this.name) !== this) closeHostNamed(this.name);
    started.set(this.name, this);
    this.#isRetired = false;
    this.#addOn.inspection.hosts.add(this);
    this.#addOn.gates.add(this.#gate);
    this.#runWhenWritten();
  }

  close(reason = 'was closed. Call start() to run it again.'): void {
    const error = hostError(this.name, 'closed', reason);
    if (this.#worker) this.#worker.end(error, true);
    else if (this.#state.status !== 'closed') this.#onEnd(error);
  }

  /** Makes way for another host of its name. */
  retire(reason = 'was closed, as connectModels was called again with its name.'): void {
    if (started.get(this.name) === this) started.delete(this.name);
    this.#isRetired = true;
    this.#addOn.inspection.hosts.delete(this);
    this.#addOn.gates.delete(this.#gate);
    this.close(reason);
  }

  /** Closes the host and makes it idle again, as if no worker had ever run. */
  returnToIdle(reason: string): void {
    const { intake, transitions, mirrors, invalidator, seeds } = this.parts;
    const wasRunning = !!this.#worker;
    this.close(reason);
    intake.finish();
    transitions.run(() => {
      this.#enter({ status: 'idle' });
      for (const { mirror } of mirrors.all()) {
        // What the page has prepared for a first worker is kept for that worker.
        if (wasRunning || mirror.latest) mirror.forget();
        transitions.afterwards(() => mirror.listeners.notify());
      }
      invalidator.latest = undefined;
      seeds.forgetAll();
      this.resetter.forgetWorkers();
    });
  }

  /** Handles the messages that wait for a frame, now. */
  handleBacklog(): void {
    this.#worker?.session?.catchUp();
  }

  describe(): ReturnType<HostView['describe']> {
    return { ...this.status.state, models: this.parts.mirrors.describe() };
  }

  get #route(): Route {
    const state = this.#state;
    const worker = this.#worker;
    const error = 'error' in state ? state.error : undefined;
    return {
      status: state.status,
      error,
      send: worker?.session?.sendCall,
      disconnectError: worker?.disconnectError,
    };
  }

  get #worker(): RunningWorker | undefined {
    return 'worker' in this.#state ? this.#state.worker : undefined;
  }

  get #mayBeClosing(): boolean {
    return 'mayBeClosing' in this.#state && this.#state.mayBeClosing;
  }

  /** A host that has been replaced, as at a hot reload, stays closed. */
  #detach(): RunningWorker | undefined {
    const worker = this.#worker;
    if (!this.#isRetired) this.#enter({ status: 'idle' });
    return worker;
  }

  #startIfInUse(): void {
    const { model, mirrors } = this.parts;
    const isInUse = this.status.isFollowed || mirrors.all().some((each) => each.isInUse);
    // On a server, a Redux store follows its model and starts nothing.
    if (isInUse && (model.hasWorker() || started.get(this.name) === this)) this.startIfIdle();
  }

  /** Makes each change of state. No listener runs before the change is complete. */
  #enter(state: State): void {
    const { transitions, notifier, mirrors, calls, intake } = this.parts;
    transitions.run(() => {
      if (this.#state.status === 'ready' && !calls.isIdle) this.#busySession = this.#state.exposed.session;
      this.#state = state;
      const { status, error } = this.#route;
      // Whoever hears of a new status may look at the page next.
      transitions.afterwards(() => notifier.flush());
      // The patches end behind the state that still waits. The mirrors keep their last states.
      if (error) intake.add(once(() => mirrors.all().forEach(({ mirror }) => mirror.endPatches())));
      for (const each of mirrors.all()) each.followHost();
      if (error) calls.reject('all', error);
      else if (status === 'ready') calls.sendWaiting();
      this.status.enter(status, error);
    });
  }

  #runWhenWritten(): void {
    const { writing } = this.resetter;
    if (!writing) return this.#run(this.#mayBeClosing ? RECONNECT_MS : []);
    const state = { status: 'starting', worker: undefined, mayBeClosing: this.#mayBeClosing } as const;
    void writing.then(() => this.#state === state && this.#runWhenWritten());
    this.#enter(state);
  }

  #run([waitMs, ...laterWaits]: number[]): void {
    const mayBeClosing = this.#mayBeClosing;
    let worker: RunningWorker;
    try {
      worker = new RunningWorker(this.name, this.startWorker(), this.relay, this.parts, {
        onStart: (endpoint, port) => this.resetter.noteStart(endpoint, port),
        onAbandon: () => this.resetter.noteEnd(),
        onExposed: (exposed) => this.#onExposed(worker, exposed),
        onLeave: (error) => this.parts.calls.reject('all', error),
        onRenewal: (error, hadExposed) => this.#onRenewal(error, hadExposed),
        beforePost: this.parts.coalescer.flush,
        onEnd: (error) => this.#onEnd(error),
      });
    } catch (cause) {
      const error = hostError(this.name, 'worker-failed', `could not be started. ${String(cause)}`, cause);
      // The host passes through `starting`, so that the models are given this error in place of an earlier error.
      return this.parts.transitions.run(() => {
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
    if (this.#busySession) worker.session!.sendCall!({ kind: 'follows', session: this.#busySession });
    this.parts.transitions.run(() => {
      // First, so that no instance is opened with a seed which is out of date.
      this.parts.invalidator.catchUp(exposed);
      this.#enter({ status: 'ready', worker, exposed });
    });
  }

  #onRenewal(error: KRelayError, hadExposed: boolean): void {
    const { calls, transitions, instances } = this.parts;
    calls.reject('sent', error);
    if (hadExposed) transitions.run(() => instances.all().forEach((instance) => instance.restart()));
  }

  #onEnd(error: KRelayError): void {
    const { status } = this.#state;
    if (error.code === 'closed')
      return this.#enter({ status: 'closed', error, mayBeClosing: this.#mayBeClosing });
    this.#enter({ status: 'failed', error, mayBeClosing: true });
    if (status !== 'ready') this.parts.transitions.afterwards(() => this.parts.report(error));
  }

  /** Holds a frame's commands until the components have rendered all state that came before them. */
  readonly #gate = (): Promise<unknown> | undefined => {
    const missingState = this.#worker?.awaitedSession ?? this.parts.intake.backlog;
    return missingState ? missingState.then(this.#gate) : this.parts.notifier.whenRendered();
  };
}
