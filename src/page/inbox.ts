import type { Loss, Notice, PageMessage, WireRun, WireTerms } from '../common/protocol.js';
import type { Slot } from '../common/snapshot.js';
import { plantStubs } from '../common/stubs.js';
import type { RelayParts } from './relay-parts.js';
import { Run, type Terms } from './run.js';

/** Acknowledging only spares the worker memory, so it waits until about this many bytes are worth it. */
const ACK_BYTES = 4096;
const RUN_BYTES = 200;

/** Turns one worker's batches into runs, each command once, and tells the worker what became of them. */
export class Inbox {
  /** The last serial number taken. It outlives a connection, as the worker may post that command again. */
  received = 0;
  /** The names of the features that the worker may reach, if it is restricted. */
  allowed: Set<string> | undefined;
  readonly #parts: RelayParts;
  readonly #send: (message: PageMessage, transfers?: object[]) => void;
  /** The waiting commands that the worker holds something for, by serial number. */
  readonly #ticketed = new Map<number, Run>();
  readonly #stubs = new FinalizationRegistry<Notice>((notice) => this.#notify(notice));
  #notices: Notice[] = [];
  #unacknowledged = 0;
  #lastClear = 0;

  constructor(parts: RelayParts, send: (message: PageMessage, transfers?: object[]) => void) {
    this.#parts = parts;
    this.#send = send;
  }

  allows(feature: string): boolean {
    return this.allowed?.has(feature) ?? true;
  }

  takeBatch(wireRuns: WireRun[], losses: Loss[]): void {
    const { commands, monitor } = this.#parts;
    for (const loss of losses) this.#countLoss(loss);
    // Runs of one batch interleave, so ids follow serial numbers and are all set aside before the app is called.
    const before = this.received;
    const idOffset = commands.lastId - before;
    for (const run of wireRuns) this.received = Math.max(this.received, run[4].at(-1)!);
    commands.lastId = idOffset + this.received;

    for (const wireRun of wireRuns) {
      const run = this.#toRun(wireRun, before, idOffset);
      if (!run) continue;
      monitor.emitEach('dispatch', run, run.cursor, run.size);
      commands.admit(run, this.allows(run.queue.name) ? undefined : 'forbidden');
    }
    if (this.#unacknowledged >= ACK_BYTES) {
      this.#unacknowledged = 0;
      this.#send(['ack', this.received]);
    }
  }

  clear(feature: string, serial: number): void {
    if (serial <= Math.max(this.received, this.#lastClear)) return;
    this.#lastClear = serial;
    if (this.allows(feature)) this.#parts.relay.clearQueue({ name: feature });
  }

  abort(serials: number[]): void {
    for (const serial of serials) {
      const run = this.#ticketed.get(serial);
      if (run) this.#parts.commands.drop(run, 'aborted');
    }
  }

  /** Drops what came from this worker and still waits. */
  dropAll(): void {
    const { commands } = this.#parts;
    for (const queue of commands.waiting)
      commands.dropAll(queue, 'disconnected', (run) => run.source === this);
  }

  sendNotices(): void {
    if (this.#notices.length) this.#send(['notices', this.#notices.splice(0)]);
  }

  #toRun(wireRun: WireRun, before: number, idOffset: number): Run | undefined {
    const [feature, priority, ageMs, start, serials, codes, signatures, values, wireTerms] = wireRun;
    const { commands, host } = this.#parts;
    this.#unacknowledged += typeof values === 'string' ? values.length + RUN_BYTES : ACK_BYTES;
    const firstNew = serials.findIndex((serial) => serial > before);
    if (firstNew < 0) return;
    const serial = serials[0]!;
    const terms = wireTerms && this.#toTerms(wireTerms, serial);
    const run = new Run(
      commands.of(feature),
      priority,
      host.now() - ageMs,
      serials,
      codes,
      signatures,
      values,
      terms,
    );
    run.cursor = Math.max(start, firstNew);
    run.idOffset = idOffset;
    run.source = this;
    if (terms?.onEnd) this.#ticketed.set(serial, run);
    if (wireTerms?.[4]) this.#plantStubs(feature, run.signatureAt(0)[0], serial, wireTerms[4]);
    return run;
  }

  #toTerms([sticky, coalescingKey, expiryMs, ticketed, , stack]: WireTerms, serial: number): Terms {
    const onEnd: Terms['onEnd'] = (reason) => {
      this.#ticketed.delete(serial);
      this.#notify([serial, reason ?? 'ran']);
    };
    return { sticky, coalescingKey, expiryMs, stack, onEnd: ticketed ? onEnd : undefined };
  }

  #plantStubs(feature: string, method: string, serial: number, slots: Slot[]): void {
    const stubs = plantStubs(feature, method, slots, (callback, { args, transfers }) =>
      this.#send(['call', serial, callback, args], transfers),
    );
    for (const [callback, stub] of stubs) this.#stubs.register(stub, [serial, callback]);
  }

  #countLoss([feature, method, priority, reason, count]: Loss): void {
    const { commands, monitor } = this.#parts;
    commands.of(feature).counts.dropped += count;
    const id = ++commands.lastId;
    monitor.emit({ type: 'drop', id, feature, method, priority, waitedMs: 0, reason, count });
  }

  #notify(notice: Notice): void {
    if (this.#notices.push(notice) === 1) queueMicrotask(() => this.sendNotices());
  }
}
