import { KRelayError } from '../common/errors/error.js';
import { waitForLateSubscriber } from '../common/model/late-subscribers.js';
import type { Relay } from '../page/index.js';
import { partsOfRelay, type RelayParts } from '../page/relay-parts.js';
import type { HostState } from './api.js';
import { Listeners } from '../common/state/listeners.js';
import { Mirror } from './mirror.js';
import { type Endpoint, RunningWorker } from './running-worker.js';

export const IDLE: HostState = { status: 'idle' };

/** React, Vue and Svelte each render in a microtask after they are told. */
async function afterRendering(): Promise<void> {
  for (let count = 0; count < 4; count++) await Promise.resolve();
}

/** The life of one named worker, through any number of restarts, and the mirrors that outlast them. */
export class Host {
  state = IDLE;
  readonly listeners: Listeners;
  readonly #name: string;
  readonly #startWorker: () => Endpoint;
  readonly #parts: RelayParts;
  readonly #mirrors = new Map<string, Mirror>();
  #worker: RunningWorker | undefined;
  /** The names of the models that the worker has, once it has said. */
  #exposed: string[] | undefined;

  constructor(name: string, startWorker: () => Endpoint, relay: Relay) {
    this.#name = name;
    this.#startWorker = startWorker;
    this.#parts = partsOfRelay.get(relay)!;
    this.listeners = new Listeners(this.#parts.monitor.report);
  }

  mirrorOf(model: string): Mirror {
    let mirror = this.#mirrors.get(model);
    if (!mirror) {
      mirror = new Mirror(this.#parts.monitor.report);
      this.#mirrors.set(model, mirror);
      this.#checkExposed(model);
    }
    return mirror;
  }

  /** A host that has ended stays so until the app calls `start`. */
  startIfIdle(): void {
    if (this.state.status === 'idle') this.start();
  }

  start(): void {
    if (this.#worker) return;
    try {
      this.#worker = new RunningWorker(this.#name, this.#startWorker(), this.#parts.relay, {
        onState: (model, patch, parcel) => this.mirrorOf(model).apply(patch, parcel),
        onExposed: (models) => this.#onExposed(models),
        onReply: () => this.#mirrors.forEach((mirror) => mirror.notifyForCall()),
        onEnd: (error) => this.#onEnd(error),
      });
    } catch (cause) {
      const message = `The worker "${this.#name}" could not be started. ${String(cause)}`;
      return this.#onEnd(new KRelayError('worker-failed', message, { cause }));
    }
    this.#parts.delivery.gates.add(this.#gate);
    this.#enter({ status: 'starting' });
  }

  close(reason = 'was closed. Call start() to run it again.'): void {
    const error = new KRelayError('closed', `The worker "${this.#name}" ${reason}`);
    if (this.#worker) this.#worker.end(error);
    else if (this.state.status !== 'closed') this.#onEnd(error);
  }

  call(model: string, method: string, args: unknown[]): Promise<unknown> {
    this.startIfIdle();
    return this.#worker ? this.#worker.calls.call(model, method, args) : Promise.reject(this.state.error);
  }

  /** Holds a frame's commands until the components have rendered all state that came before them. */
  readonly #gate = (): Promise<void> | undefined => {
    const catchingUp = this.#worker?.catchingUp ?? waitForLateSubscriber();
    if (catchingUp) return catchingUp.then(this.#gate).then(afterRendering);
    return this.#notifyAll() ? afterRendering() : undefined;
  };

  #notifyAll(): boolean {
    const notified = [...this.#mirrors.values()].map((mirror) => mirror.notify());
    return notified.includes(true);
  }

  #onExposed(models: string[]): void {
    this.#exposed = models;
    for (const model of this.#mirrors.keys()) this.#checkExposed(model);
    if (this.state.status !== 'ready') this.#enter({ status: 'ready' });
  }

  #checkExposed(model: string): void {
    if (!this.#exposed || this.#exposed.includes(model)) return;
    const message = `The worker "${this.#name}" has no model ${model}, only ${this.#exposed.join(', ')}. Add it to exposeModels().`;
    this.#parts.monitor.report(new KRelayError('invalid-argument', message));
  }

  #onEnd(error: KRelayError): void {
    const isClosed = error.code === 'closed';
    const failedToStart = !isClosed && !this.#exposed;
    this.#worker = undefined;
    this.#exposed = undefined;
    this.#parts.delivery.gates.delete(this.#gate);
    // Commands that have reached the page still run, and their state must not lag.
    this.#notifyAll();
    this.#enter({ status: isClosed ? 'closed' : 'failed', error });
    if (failedToStart) this.#parts.monitor.report(error);
  }

  #enter(state: HostState): void {
    this.state = state;
    this.listeners.notify();
  }
}
