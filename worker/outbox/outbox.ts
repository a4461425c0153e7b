import type { Snapshot } from '../../src/common/arguments/parcel.js';
import type { Subject } from '../../src/common/arguments/unsendable.js';
import type { DropReason } from '../../src/common/contract/dispatcher.js';
import { KRelayError } from '../../src/common/errors/error.js';
import { Burst } from '../../src/common/wire/burst.js';
import type { Context } from '../context.js';
import { Backlog } from './backlog.js';
import { OpenRuns } from './batch.js';
import { isPosting, type Link } from './link.js';
import { OutgoingRun } from './outgoing-run.js';
import { PendingCallbacks } from './pending-callbacks.js';
import type { SendOptions } from './send-options.js';
import { Transmitter } from './transmitter.js';

const isAddressed = (run: OutgoingRun | undefined): boolean => run?.options?.addressed ?? false;

/** The commands for one link: it takes them in, has them posted, and gives them up if another page is to have them. */
export class Outbox {
  readonly link: Link;
  readonly backlog: Backlog;
  readonly callbacks: PendingCallbacks;
  readonly #context: Context;
  readonly #transmitter: Transmitter;
  readonly #burst: Burst;
  readonly #openRuns = new OpenRuns();
  #overflowReported = false;
  #hasNewCommands = false;

  constructor(context: Context, link: Link) {
    this.#context = context;
    this.link = link;
    this.#burst = new Burst(context.pacer, () => this.post());
    this.callbacks = new PendingCallbacks(context.report, (runs) => this.#abort(runs));
    this.backlog = new Backlog(({ feature, method, reason }, run) => {
      if (context.options.debugMode) console.log('[krelay] drop', feature, method, reason);
      if (run) this.callbacks.release(run, reason);
      this.#burst.postSoon();
      context.wake?.();
    });
    this.#transmitter = new Transmitter(context, link, this.backlog);
  }

  /** Takes a new command or, with a `refusal`, only counts it as dropped. */
  add(subject: Subject, copy: Snapshot, priority: number, options?: SendOptions, refusal?: DropReason): void {
    const { feature, method } = subject;
    const now = Date.now();
    const serial = ++this.#context.lastSerial;
    const openRun = options ? undefined : this.#openRuns.find(feature, priority, now);
    if (openRun) {
      openRun.push(serial, method, copy);
      this.backlog.buffer.size++;
    } else {
      const run = new OutgoingRun({ feature, method, priority, dispatchedAt: now, serial, copy, options });
      // A transfer may have to wait for a page, and no later command may slip into a run ahead of it.
      if (copy.transfers) this.#openRuns.closeAll();
      this.#openRuns.add(run);
      this.#admit(run, refusal);
    }
    if (this.link.state !== 'open') this.#enforceMaxBacklog();
    this.#hasNewCommands = true;
    this.#burst.note(now, copy.bytes, feature, method);
  }

  postNewCommands(): void {
    if (this.#hasNewCommands) this.post();
  }

  post(): void {
    this.#hasNewCommands = false;
    this.link.beforePost();
    this.#openRuns.closeAll();
    this.#transmitter.transmit();
    if (this.link.state === 'open') this.backlog.trimSpareCopies(this.#context.options.maxBacklog);
    else this.#enforceMaxBacklog();
  }

  clear(feature: string): void {
    this.#transmitter.clear(feature);
    for (const run of this.backlog.buffer.all()) {
      if (run.feature === feature) this.backlog.drop(run, 'cleared');
    }
  }

  /** Call it after each `hello`. */
  restart(): void {
    this.#overflowReported = false;
    if (this.#transmitter.restart()) this.post();
  }

  /** Call it when the link's state has changed. While a page listens, expiry is its job. */
  updateExpiry(): void {
    const { buffer, expiry } = this.backlog;
    if (this.link.state === 'open') expiry.stopAll();
    else for (const run of buffer.all()) expiry.start(run);
  }

  /** The page has every batch up to `received`. */
  acknowledge(received: number): void {
    const sequence = Math.min(received, this.#transmitter.lastSequence);
    this.backlog.acknowledge(sequence);
    this.#transmitter.acknowledge(sequence);
  }

  /** The page will never get what it has not acknowledged. What was dropped is lost, and the rest counts as unsent. */
  recall(): void {
    const { buffer, ledger } = this.backlog;
    const runs = buffer.all();
    for (const run of runs) this.backlog.withdraw(run);
    for (const run of runs) buffer.add(run);
    ledger.confirmWhere(() => true);
  }

  /** Drops what was meant for this link's page alone. */
  dropAddressed(): void {
    for (const run of this.backlog.buffer.all().filter(isAddressed)) this.backlog.drop(run, 'disconnected');
    this.backlog.ledger.confirmWhere(({ run }) => isAddressed(run));
  }

  /** Moves to `successor` all that any page may have, with the losses that its page should count. */
  handOver(successor: Outbox): void {
    if (successor === this) return;
    const { buffer, ledger } = this.backlog;
    this.#openRuns.closeAll();
    successor.#openRuns.closeAll();
    const runs = buffer.all().filter((run) => !isAddressed(run));
    for (const run of runs) {
      this.backlog.withdraw(run);
      this.callbacks.release(run);
    }
    for (const run of runs) successor.#admit(run);
    ledger.confirmWhere(({ run }) => !isAddressed(run));
    for (const loss of ledger.takeTotals() ?? []) successor.backlog.ledger.addToTotals(loss);
    successor.post();
  }

  #admit(run: OutgoingRun, refusal?: DropReason): void {
    const { backlog } = this;
    const { options } = run;
    if (options) {
      this.callbacks.hold(run);
      if (options.signal?.aborted) refusal ??= 'aborted';
      if (!options.sticky && !isPosting(this.link)) refusal ??= 'unhandled';
      // A command that is refused replaces no other.
      if (refusal) options.coalescingKey = undefined;
      if (this.link.state !== 'open') backlog.expiry.start(run);
    }
    const replaced = backlog.buffer.add(run);
    if (replaced) backlog.drop(replaced, 'coalesced');
    if (refusal) backlog.drop(run, refusal);
  }

  #abort(runs: OutgoingRun[]): void {
    const serials = runs.filter((run) => run.transmission).map((run) => run.firstSerial);
    if (serials.length && isPosting(this.link)) this.link.send({ kind: 'abort', serials });
    for (const run of runs) this.backlog.drop(run, 'aborted');
  }

  #enforceMaxBacklog(): void {
    const { options, report } = this.#context;
    while (this.backlog.buffer.size > options.maxBacklog) {
      this.backlog.evict();
      if (this.#overflowReported) continue;
      this.#overflowReported = true;
      const message =
        'More than maxBacklog commands wait for a page, so some are dropped. Connect this worker there.';
      report(new KRelayError('backlog-full', message));
    }
  }
}
