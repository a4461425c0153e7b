import type { DropReason } from '../src/common/dispatcher.js';
import { KRelayError } from '../src/common/error.js';
import type { PageMessage, WorkerMessage } from '../src/common/protocol.js';
import type { Snapshot } from '../src/common/snapshot.js';
import type { Wire } from '../src/common/wire.js';
import { Backlog } from './backlog.js';
import { OpenRuns, toBatches } from './batch.js';
import type { Context } from './context.js';
import { Pacer } from './pacer.js';
import { Run } from './run.js';
import type { Terms } from './terms.js';
import { Tickets } from './tickets.js';

export type WorkerWire = Wire<PageMessage, WorkerMessage>;

/** The commands for one page, or for whichever comes next: it keeps them, posts them and posts them again. */
export class Outbox {
  readonly backlog: Backlog;
  readonly tickets: Tickets;
  /** Whether a page is known to listen. Until then, posting is a hope. */
  answered = false;
  readonly #context: Context;
  readonly #port: object | undefined;
  readonly #pacer = new Pacer(() => this.post());
  readonly #open = new OpenRuns();
  /** The last `clear` of each feature, oldest first, for a page that may have missed it. */
  readonly #clears = new Map<string, number>();
  #wire: WorkerWire | undefined;
  /** How many more commands may be posted. A page that has answered takes any number. */
  #credit = 0;
  #unposted: Run[] = [];
  #lastSerial = 0;
  #overflowReported = false;

  constructor(context: Context, port?: object) {
    this.#context = context;
    this.#port = port;
    this.tickets = new Tickets(context.report, (runs) => this.#abort(runs));
    this.backlog = new Backlog((run, method, reason) => {
      if (context.options.debugMode) console.log('[krelay] drop', run.feature, method, reason);
      this.tickets.release(run, reason);
      this.#pacer.postSoon();
      context.wake?.();
    });
  }

  /** Takes a new command or, with a `refusal`, only counts it as dropped. */
  add(
    feature: string,
    method: string,
    copy: Snapshot,
    priority: number,
    terms?: Terms,
    refusal?: DropReason,
  ): void {
    const now = Date.now();
    const open = terms ? undefined : this.#open.find(feature, priority, now);
    const run = open ?? new Run(feature, priority, now, terms);
    run.push((this.#lastSerial = ++this.#context.lastSerial), method, copy);
    if (open) {
      this.backlog.size++;
    } else {
      this.#open.add(run);
      this.#admit(run, refusal);
    }
    if (!this.answered) this.#trim();
    this.#pacer.note(now, copy.weight);
  }

  post(): void {
    this.#open.closeAll();
    const losses = this.answered ? this.backlog.takeLosses() : [];
    if (!this.#unposted.length && !losses.length) return;
    const now = Date.now();
    for (const batch of toBatches(this.#unposted.splice(0).filter((run) => run.values))) {
      const transfers: object[] = [];
      const wireRuns = batch.map((run) => {
        run.postedTo = this.#port;
        run.evicted = undefined;
        this.#credit -= run.end - run.start;
        if (run.terms?.transfers) transfers.push(...run.terms.transfers);
        return run.toWire(now);
      });
      this.#wire!.send(['batch', wireRuns, losses.splice(0)], transfers);
    }
    this.#trim();
  }

  clear(feature: string): void {
    const serial = ++this.#context.lastSerial;
    this.#clears.delete(feature);
    this.#clears.set(feature, serial);
    this.#wire?.send(['clear', feature, serial]);
    for (const run of this.backlog.kept.all()) if (run.feature === feature) this.backlog.drop(run, 'cleared');
  }

  /** Greets the page and posts all that is kept. `answered` says that the page is known to listen. */
  open(wire: WorkerWire, answered: boolean): void {
    const { backlog } = this;
    const { id, shared, options } = this.#context;
    this.#doubtUnrepeatable(backlog.kept.all());
    const doubts = backlog.doubts.all();
    this.#wire = wire;
    this.answered = answered;
    this.#credit = answered ? Infinity : options.maxBacklog;
    this.#overflowReported = false;
    this.#unposted = backlog.inOrder();
    void wire.ask(['hello', id, shared]).then((received) => {
      if (typeof received !== 'number') return;
      backlog.judge(doubts, received);
      this.post();
    });
    for (const [feature, serial] of this.#clears) wire.send(['clear', feature, serial]);
    this.post();
  }

  /** Stops posting. The page has all up to `received`; with a `reason`, those that had not run never will. */
  close(received: number, reason?: DropReason): void {
    this.#wire = undefined;
    this.answered = false;
    this.#credit = 0;
    this.#unposted = [];
    this.backlog.acknowledge(received);
    this.tickets.releaseUpTo(received, reason);
  }

  /** Moves to `heir` what any page may have. If `final`, what was meant for this page alone is dropped. */
  handOver(heir: Outbox, final: boolean): void {
    const { backlog } = this;
    const leaves = (run: Run): boolean => final || !run.terms?.addressed;
    if (heir === this) return;
    this.post();
    const leaving = backlog.inOrder().filter(leaves);
    this.#doubtUnrepeatable(leaving);
    for (const run of leaving) if (run.terms?.addressed) backlog.drop(run, 'disconnected');
    const moving = leaving.filter((run) => run.values);
    for (const run of moving) {
      backlog.remove(run);
      this.tickets.release(run);
    }
    heir.#inherit(moving);
    backlog.judge(backlog.doubts.all().filter(leaves), 0);
    for (const loss of backlog.takeLosses()) heir.backlog.countLoss(loss);
    heir.post();
  }

  /** Runs keep their numbers as long as they may return to a page that knows them by those. */
  #inherit(runs: Run[]): void {
    const [first] = runs;
    if (!first) return;
    const renumber = this.#port && (first.postedTo !== this.#port || first.serials[0]! <= this.#lastSerial);
    const shift = this.#context.lastSerial + 1 - first.serials[0]!;
    this.post();
    for (const run of runs) {
      if (renumber) {
        run.serials = run.serials.map((serial) => serial + shift);
        run.postedTo = undefined;
      }
      this.#lastSerial = Math.max(this.#lastSerial, run.lastSerial);
    }
    this.#context.lastSerial = Math.max(this.#context.lastSerial, this.#lastSerial);
    for (const run of runs) this.#admit(run);
  }

  #admit(run: Run, refusal?: DropReason): void {
    const { terms } = run;
    if (terms) {
      this.tickets.hold(run);
      if (terms.signal?.aborted) refusal ??= 'aborted';
      if (!terms.sticky && !this.#wire) refusal ??= 'unhandled';
      // A command that never joins replaces none.
      if (refusal) terms.coalescingKey = undefined;
      // A transfer cannot be posted twice, so it, and all after it, wait for a page that surely listens.
      else if (terms.transfers && !this.answered) this.#stopHoping();
    }
    if (this.#credit > 0) this.#unposted.push(run);
    this.backlog.add(run);
    if (refusal) this.backlog.drop(run, refusal);
  }

  #stopHoping(): void {
    this.post();
    this.#credit = 0;
  }

  /** A transfer is spent once posted, and the moment of a command that is not sticky has passed. */
  #doubtUnrepeatable(runs: Run[]): void {
    for (const run of runs) {
      if (!run.postedTo) continue;
      if (run.terms?.transfers) this.backlog.drop(run, 'disconnected');
      else if (run.terms?.sticky === false) this.backlog.drop(run, 'unhandled');
    }
  }

  #abort(runs: Run[]): void {
    const posted = runs.filter((run) => run.postedTo).map((run) => run.serial);
    if (posted.length) this.#wire?.send(['abort', posted]);
    for (const run of runs) this.backlog.drop(run, 'aborted');
  }

  /** Under a page that listens, this runs only after a post, and so evicts nothing but spare copies. */
  #trim(): void {
    const { options, report } = this.#context;
    while (this.backlog.size > options.maxBacklog) {
      this.backlog.evict();
      if (this.answered || this.#overflowReported) continue;
      this.#overflowReported = true;
      const message =
        'More than maxBacklog commands wait for a page, so some are dropped. Connect this worker there.';
      report(new KRelayError('backlog-full', message));
    }
  }
}
