import type { KRelayError } from '../../common/errors/error.js';
import type { Report } from '../../common/errors/reporting.js';
import type { Bindable } from '../../common/state/bindable.js';
import type { HostView } from '../../common/state/inspection.js';
import { currentLane, noteCall } from '../../common/state/sending.js';
import { Status } from '../../common/state/status.js';
import type { Send } from '../../common/wire/channel.js';
import { addOnOf, type Endpoint, type PageAddOn } from '../../page/add-on.js';
import type { Relay } from '../../page/index.js';
import type { Exposed, HostMessage } from '../common/protocol.js';
import { CallClient } from './call-client.js';
import { Coalescer } from './coalescer.js';
import { hostError } from './death-watch.js';
import type { InstanceHost } from './instance.js';
import { Mirrors } from './mirrors.js';
import type { Backing } from './model.js';
import { Notifier } from './notifier.js';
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

/** The life of one named worker, through any number of restarts. */
export class Host implements InstanceHost, HostView {
  readonly name: string;
  readonly relay: Relay;
  readonly report: Report;
  readonly status: Status;
  readonly mirrors: Mirrors;
  readonly instances: InstanceHost['instances'];
  readonly bindable: Bindable;
  startWorker: () => Endpoint;
  ending: InstanceHost['ending'];
  readonly #addOn: PageAddOn;
  readonly #notifier = new Notifier(() => this.#worker?.session?.acknowledge());
  readonly #calls = new CallClient(this, this.#notifier);
  readonly #coalescer = new Coalescer((call) => this.#calls.send(call));
  #worker: RunningWorker | undefined;
  #lastInstance = 0;
  /** Set from a worker's failure until another worker has exposed its models. */
  #mayBeClosing = false;

  constructor(name: string, startWorker: () => Endpoint, relay: Relay) {
    this.name = name;
    this.relay = relay;
    this.startWorker = startWorker;
    this.#addOn = addOnOf(relay)!;
    this.report = this.#addOn.report;
    this.status = new Status(this.report);
    this.mirrors = new Mirrors(name, this.#addOn, this.#notifier);
    this.instances = this.mirrors.instances;
    this.bindable = { addRenderer: (renderer) => this.#notifier.addRenderer(renderer) };
  }

  get send(): Send<HostMessage> | undefined {
    return this.#worker?.session?.sendCall;
  }

  get farewell(): KRelayError | undefined {
    return this.#worker?.farewell;
  }

  /** A host that has ended stays so until the app calls `start`. */
  startIfIdle(): void {
    if (!this.ending) this.start();
  }

  start(): void {
    if (this.#worker) return;
    if (started.get(this.name) !== this) closeHostNamed(this.name);
    started.set(this.name, this);
    this.#addOn.inspection.hosts.add(this);
    this.#addOn.gates.add(this.#gate);
    this.ending = undefined;
    this.#run(this.#mayBeClosing ? RECONNECT_MS : []);
  }

  close(reason = 'was closed. Call start() to run it again.'): void {
    const error = hostError(this.name, 'closed', reason);
    if (this.#worker) this.#worker.end(error);
    else if (!this.status.is('closed')) this.#onEnd(error);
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
    this.ending = undefined;
    this.mirrors.wipeForTest();
    this.status.enter('idle');
  }

  call(backing: Backing, method: string, args: unknown[]): Promise<unknown> {
    const release = backing.hold('calls');
    let outcome: Promise<unknown>;
    try {
      if (this.ending) throw this.ending.error;
      const call = this.#calls.create(backing.target(), backing.name, method, args);
      if (call.state.name === 'held') this.#coalescer.add(call, currentLane());
      outcome = call.outcome;
    } catch (error) {
      outcome = Promise.reject(error);
    }
    noteCall(args, outcome);
    this.#addOn.inspection.events.notify({
      type: 'call',
      label: backing.mirror.label,
      method,
      args,
      outcome,
    });
    // A promise of the caller's own, so that a rejection which the caller ignores counts as unhandled.
    return outcome.finally(release);
  }

  takeInstanceNumber(): number {
    return ++this.#lastInstance;
  }

  describe(): ReturnType<HostView['describe']> {
    return { ...this.status.state, models: this.mirrors.describe() };
  }

  #run([waitMs, ...laterWaits]: number[]): void {
    let worker: RunningWorker;
    try {
      worker = new RunningWorker(this.name, this.startWorker(), this.relay, {
        mirrors: this.mirrors,
        calls: this.#calls,
        onExposed: (exposed) => this.#onExposed(exposed),
        onSessionLost: () => this.instances.forEach((instance) => instance.restart()),
        beforePost: this.#coalescer.flush,
        onEnd: (error) => this.#onEnd(error),
      });
    } catch (cause) {
      this.mirrors.restart();
      return this.#onEnd(
        hostError(this.name, 'worker-failed', `could not be started. ${String(cause)}`, cause),
      );
    }
    this.#worker = worker;
    if (waitMs) worker.watchSilence(waitMs, () => this.#reconnect(worker, laterWaits));
    this.mirrors.restart();
    if (this.#worker === worker) this.status.enter('starting');
  }

  #reconnect(worker: RunningWorker, waits: number[]): void {
    if (!waits.length) {
      const reason = 'has not answered since it failed. Call start() again, or close all tabs of this app.';
      return worker.end(hostError(this.name, 'worker-failed', reason));
    }
    worker.abandon();
    this.#run(waits);
  }

  /** Holds a frame's commands until the components have rendered all state that came before them. */
  readonly #gate = (): Promise<unknown> | undefined => {
    const missingState = this.#worker?.missingState;
    return missingState ? missingState.then(this.#gate) : this.#notifier.whenRendered();
  };

  #onExposed(exposed: Exposed): void {
    const worker = this.#worker!;
    const send = this.send!;
    const waiting = [...this.instances.values()];
    this.#mayBeClosing = false;
    for (const instance of waiting) instance.request(send);
    if (this.#worker !== worker) return;
    this.#calls.sendWaiting();
    this.mirrors.noteExposed(exposed);
    if (this.#worker === worker) this.status.enter('ready');
  }

  #onEnd(error: KRelayError): void {
    const status = error.code === 'closed' ? 'closed' : 'failed';
    const failedToStart = status === 'failed' && !this.status.is('ready');
    const ending = { status, error } as const;
    this.#worker = undefined;
    this.ending = ending;
    this.#mayBeClosing ||= status === 'failed';
    this.#calls.reject('all', error);
    this.mirrors.end(status, error);
    if (this.ending === ending) this.status.enter(status, error);
    if (failedToStart) this.report(error);
  }
}
