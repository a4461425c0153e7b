import type { WorkerAddOn } from '../../worker/add-on.js';
import { type Deferred, deferred } from '../common/deferred.js';
import { nextTask } from '../common/timer.js';
import { waitingEvents } from '../common/wire/in-order.js';
import type { Port } from '../common/wire/port.js';
import type { Host } from '../model/page/host/host.js';
import { addOnOf } from '../page/add-on.js';

const afterTask = (): Promise<void> => new Promise<void>(nextTask);

/** Follows the messages between a host and the view-models that stand in for its worker. */
export class Settling {
  readonly #host: Host;
  /** The next message resolves it, and puts a new one in its place. */
  #quiet: Deferred = deferred();
  #worker: WorkerAddOn | undefined;
  #ports: Port[] = [];
  #awaitsTask = false;

  constructor(host: Host) {
    this.#host = host;
  }

  /** Call it whenever the host starts. */
  watch(worker: WorkerAddOn, ports: Port[]): void {
    this.#worker = worker;
    this.#ports = ports;
    for (const port of ports) port.addEventListener('message', this.#onMessage);
  }

  /** A handler may make a call, and a call may send a command. So it goes on until a round has had no message. */
  readonly settled = async (): Promise<void> => {
    for (;;) {
      const quiet = this.#quiet;
      this.#worker?.postCommands();
      await afterTask();
      await this.#catchUp();
      await afterTask();
      // A message may wait for the settings that were written before it.
      const waiting = this.#ports.flatMap((port) => waitingEvents.get(port) ?? []);
      if (!waiting.length && quiet === this.#quiet && this.#host.isSettled) return;
      await (waiting[0] ?? quiet.promise);
    }
  };

  /** Shows all that has arrived, and runs its commands, without waiting for frames. */
  async #catchUp(): Promise<void> {
    this.#host.handleBacklog();
    await this.#host.parts.notifier.beforeSettling(false);
    await addOnOf(this.#host.relay)!.runWithoutFrames();
  }

  readonly #onMessage = (): void => {
    this.#quiet.resolve();
    this.#quiet = deferred();
    if (this.#awaitsTask || !this.#host.parts.instances.opening.size) return;
    // An instance may wait for a frame to open, and under fake timers none would come.
    this.#awaitsTask = true;
    nextTask(() => {
      this.#awaitsTask = false;
      this.#host.parts.notifier.flushOpened();
    });
  };
}
