// A change of user. A fence inside the worker could not see its variables and timers, so the worker ends.
import { demand, type KRelayError } from '../../../common/errors/error.js';
import { isOwnWorker, type Port } from '../../../common/wire/port.js';
import { pendingWrites } from '../../../common/wire/shared-stores.js';
import { addOnOf, type Endpoint, type PageAddOn, usersOf } from '../../../page/add-on.js';
import type { Relay } from '../../../page/index.js';
import { hostError } from './host-error.js';
import type { HostParts } from './host-parts.js';
import type { RunningWorker } from './running-worker.js';
import { Stay } from './stay.js';

const SAME_WORKER =
  "is the same as before reset(), so it has the last user's data. Name a SharedWorker after its user: " +
  "new SharedWorker(url, { type: 'module', name: user }). Make a port anew in start, and give serveModels a function.";

interface ResetHost {
  readonly name: string;
  readonly parts: HostParts;
  /** Leaves the host with no worker, and returns the worker that it had. */
  detach(): RunningWorker | undefined;
  startIfInUse(): void;
  fail(error: KRelayError): void;
}

/** Resets one host, and keeps it from going back to the worker that it has left. */
export class Resetter {
  /** Set while settings are being written. The next worker's start waits, as it would read the last user's settings. */
  writing: Promise<void> | undefined;
  readonly #host: ResetHost;
  /** The relays that may have commands of any worker of this host. */
  readonly #relays = new Set<PageAddOn>();
  readonly #endedEndpoints = new WeakSet<Endpoint>();
  /** The endpoint and the port of the running worker. */
  #current: { endpoint: Endpoint; port: Port } | undefined;
  /** The stay at the latest worker, if that worker is shared or behind a port. */
  #stay: Stay | undefined;
  /** The stays from before a reset, until another worker has been reached. */
  #leftStays: Stay[] = [];

  constructor(host: ResetHost, addOn: PageAddOn) {
    this.#host = host;
    this.#relays.add(addOn);
  }

  reset(): void {
    const { name, parts } = this.#host;
    // What a Redux store has yet to send is the last user's.
    parts.model.beforeCall.notify();
    if (pendingWrites().length) this.#awaitWrites();
    parts.transitions.run(() => {
      this.#forget(hostError(name, 'closed', 'was reset.'));
      this.#host.startIfInUse();
    });
  }

  /** Call it before the host connects to a new endpoint. Throws if the host has ended that endpoint. */
  noteStart(endpoint: Endpoint, port: Port): void {
    demand(
      !this.#endedEndpoints.has(endpoint),
      'After reset(), or after another worker, the worker',
      'a new one. Make it inside start',
    );
    const last = this.#stay;
    if (last?.ownsPort && last.endpoint !== endpoint) this.#closePort(last);
    usersOf(port).host = this.#host.name;
    this.#current = { endpoint, port };
    this.#stay = isOwnWorker(port) ? undefined : new Stay(endpoint, port, () => this.#checkWorker());
  }

  /** Call it when the host lets go of its worker. */
  noteEnd(): void {
    if (!this.#current) return;
    for (const relay of usersOf(this.#current.port).relays) this.#relays.add(addOnOf(relay as Relay)!);
    this.#current = undefined;
    this.#stay?.leave();
  }

  /** For a new test, which may use the same view-models again. */
  forgetWorkers(): void {
    this.#stay = undefined;
    this.#leftStays = [];
  }

  /** A setting's listener runs at the `set`, and the same task may go on to set the token. */
  #awaitWrites(): void {
    const writing = Promise.resolve().then(async () => {
      await Promise.allSettled(pendingWrites());
      if (this.writing === writing) this.writing = undefined;
    });
    this.writing = writing;
  }

  /** The page forgets first, as leaving the worker and dropping its commands call the app. */
  #forget(error: KRelayError): void {
    const { name, parts } = this.#host;
    const { calls, intake, invalidator, seeds, mirrors, families, notifier, transitions } = parts;
    const worker = this.#host.detach();
    calls.abandonAll(error);
    intake.clear();
    invalidator.latest = undefined;
    seeds.invalidateAll();
    for (const model of new Set([...mirrors.all(), ...families.all()])) {
      model.forget();
      notifier.noteNews(model.mirror.listeners);
    }
    transitions.afterwards(() => notifier.flush());

    this.#leave(worker);
    for (const relay of this.#relays) {
      relay.clearCommandsOf(name);
      relay.inspection.events.notify({ type: 'reset', host: name });
    }
  }

  #leave(worker: RunningWorker | undefined): void {
    const stay = this.#stay;
    if (stay?.workerIds.size && !this.#hasReturned) this.#leftStays = [];
    if (stay) this.#leftStays.push(stay);
    this.#stay = undefined;
    stay?.leave();
    if (this.#current) {
      const { endpoint, port } = this.#current;
      if (isOwnWorker(port)) this.#endedEndpoints.add(endpoint);
      this.noteEnd();
      worker?.discard();
      for (const relay of this.#relays) relay.disconnect(port);
    }
    if (stay?.ownsPort) this.#closePort(stay);
  }

  #closePort(stay: Stay): void {
    this.#endedEndpoints.add(stay.endpoint);
    stay.closePort();
  }

  /** Whether the latest worker is one that a reset has left. */
  get #hasReturned(): boolean {
    const ids = [...(this.#stay?.workerIds ?? [])];
    return this.#leftStays.some(({ workerIds }) => ids.some((id) => workerIds.has(id)));
  }

  /** A worker that was left may greet late, so there may be something to forget again. */
  #checkWorker(): void {
    if (!this.#hasReturned) return;
    const error = hostError(this.#host.name, 'worker-failed', SAME_WORKER);
    this.#host.parts.transitions.run(() => {
      this.#forget(error);
      this.#host.fail(error);
    });
  }
}
