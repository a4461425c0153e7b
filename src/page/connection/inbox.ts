import { createUnpacker, type Packed } from '../../common/arguments/packed.js';
import { parcelOf, type Snapshot, type SnapshotPolicy } from '../../common/arguments/parcel.js';
import { closeResources } from '../../common/arguments/resources.js';
import { fillSlots } from '../../common/arguments/slots.js';
import { makeStub } from '../../common/arguments/stubs.js';
import type { Subject } from '../../common/arguments/unsendable.js';
import { serialAt } from '../../common/wire/columns.js';
import type { Port } from '../../common/wire/port.js';
import type { Batch, Notice, PageMessage, WireOptions, WireRun } from '../../common/wire/protocol.js';
import { type QueueOptions, WaitingRun } from '../queue/waiting-run.js';
import type { RelayParts } from '../relay-parts.js';

/** Acknowledging only spares the worker memory, so it waits until about this many bytes are worth it. */
const ACK_BYTES = 4096;
const RUN_BYTES = 200;

type Send = (message: PageMessage, transfers?: object[]) => void;

/** A command may wait for a component whose code declares its classes. Then this returns the second try. */
function unpackOrPostpone(args: unknown, packed: Packed[]): (() => void) | undefined {
  const unpack = createUnpacker(packed);
  try {
    unpack(args);
    return undefined;
  } catch {
    return () => void unpack(args);
  }
}

/** Turns one worker's batches into runs, each command once, and tells the worker what became of them. */
export class Inbox {
  /** The sequence number of the last batch taken. It outlives a connection, as the worker may retransmit that batch. */
  received = 0;
  /** The names of the features that the worker may reach, if it is restricted. */
  allowed: Set<string> | undefined;
  readonly port: Port;
  readonly #parts: RelayParts;
  readonly #send: Send;
  /** For the arguments of callbacks. */
  readonly #policy: SnapshotPolicy;
  /** The waiting commands of whose end the worker wants a notice, by serial number. */
  readonly #awaited = new Map<number, WaitingRun>();
  readonly #stubs = new FinalizationRegistry<Notice>((notice) => this.#notify(notice));
  readonly #notices: Notice[] = [];
  #unacknowledgedBytes = 0;
  #lastClear = 0;

  constructor(port: Port, parts: RelayParts, send: Send, policy: SnapshotPolicy) {
    this.port = port;
    this.#parts = parts;
    this.#send = send;
    this.#policy = policy;
  }

  allows(feature: string): boolean {
    return this.allowed?.has(feature) ?? true;
  }

  takeBatch({ sequence, runs, losses = [] }: Batch): void {
    const { queue, monitor } = this.#parts;
    if (sequence <= this.received) {
      for (const { options } of runs) closeResources(options?.resources);
      return;
    }
    this.received = sequence;
    for (const loss of losses) queue.countLoss(loss);
    const idOffset = this.#reserveIds(runs);
    for (const wireRun of runs) {
      const run = this.#toRun(wireRun, idOffset);
      monitor.emitEach('dispatch', run, run.cursor, run.size);
      queue.admit(run, this.allows(run.feature) ? undefined : 'forbidden');
      this.#unacknowledgedBytes += run.textLength ? run.textLength + RUN_BYTES : ACK_BYTES;
    }
    if (this.#unacknowledgedBytes < ACK_BYTES) return;
    this.#unacknowledgedBytes = 0;
    this.#send({ kind: 'ack', received: this.received });
  }

  clear(feature: string, sequence: number): void {
    if (sequence <= Math.max(this.received, this.#lastClear)) return;
    this.#lastClear = sequence;
    if (this.allows(feature)) this.#parts.relay.clearQueue({ name: feature });
  }

  abort(serials: number[]): void {
    for (const serial of serials) {
      const run = this.#awaited.get(serial);
      if (run) this.#parts.queue.drop(run, 'aborted');
    }
  }

  /** Drops what came from this worker and still waits. */
  dropAll(): void {
    const { queue } = this.#parts;
    for (const feature of queue.features.all())
      queue.dropAll(feature, 'disconnected', (run) => run.source === this);
  }

  sendNotices(): void {
    if (this.#notices.length) this.#send({ kind: 'notices', notices: this.#notices.splice(0) });
  }

  /**
   * The commands of a batch's runs took turns, so their ids have to follow their serial numbers. All are set aside
   * before the app is called, as it may dispatch too. Returns what turns a serial number into an id.
   */
  #reserveIds(runs: WireRun[]): number {
    if (!runs.length) return 0;
    const { queue } = this.#parts;
    let lowest = Infinity;
    let highest = 0;
    for (const { columns } of runs) {
      lowest = Math.min(lowest, serialAt(columns, 0));
      highest = Math.max(highest, serialAt(columns, columns.count - 1));
    }
    const idOffset = queue.lastId + 1 - lowest;
    queue.lastId = idOffset + highest;
    return idOffset;
  }

  #toRun(wireRun: WireRun, idOffset: number): WaitingRun {
    const { feature, priority, ageMs, start, columns, options: wireOptions } = wireRun;
    const serial = columns.firstSerial;
    const options = wireOptions && this.#toQueueOptions(wireOptions, serial);
    const run = new WaitingRun(
      { feature, priority, dispatchedAt: this.#parts.clock.now() - ageMs, options },
      columns,
    );
    run.cursor = start;
    run.idOffset = idOffset;
    run.source = this;
    if (!wireOptions) return run;
    if (wireOptions.wantsNotice) this.#awaited.set(serial, run);
    const subject = { feature, method: run.signatureAt(0).method };
    if (wireOptions.packed) options!.unpack = unpackOrPostpone(columns.values, wireOptions.packed);
    fillSlots(wireOptions.slots, (index) =>
      this.#makeStub(subject, serial, index, wireOptions.declared?.[index] ?? 0),
    );
    return run;
  }

  #toQueueOptions(wireOptions: WireOptions, serial: number): QueueOptions {
    const { sticky, coalescingKey, expiryMs, wantsNotice, resources, stack } = wireOptions;
    const onEnd: QueueOptions['onEnd'] = (reason) => {
      this.#awaited.delete(serial);
      this.#notify({ serial, outcome: reason ?? 'ran' });
    };
    return {
      sticky,
      coalescingKey,
      expiryMs,
      resources,
      stack,
      onEnd: wantsNotice ? onEnd : undefined,
    };
  }

  // A method of its own, so that a stub which the app keeps does not keep the rest of its command.
  #makeStub(subject: Subject, serial: number, callback: number, declared: number): object {
    const send = (copy: Snapshot): void => {
      this.#send({ kind: 'call', serial, callback, parcel: parcelOf(copy) }, copy.transfers);
      closeResources(copy.resources);
    };
    const stub = makeStub(subject, declared, send, this.#policy);
    this.#stubs.register(stub, { serial, outcome: callback });
    return stub;
  }

  #notify(notice: Notice): void {
    this.#notices.push(notice);
    // Not `queueMicrotask`, which a test's fake timers may hold back.
    if (this.#notices.length === 1) void Promise.resolve().then(() => this.sendNotices());
  }
}
