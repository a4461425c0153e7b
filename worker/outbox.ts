import type { DropReason } from '../src/common/dispatcher.js';
import { KRelayError } from '../src/common/error.js';
import type { PageMessage, WorkerMessage } from '../src/common/protocol.js';
import type { Wire } from '../src/common/wire.js';
import { Backlog } from './backlog.js';
import { BATCH_WEIGHT, packBatch } from './batch.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { Pacer } from './pacer.js';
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
  #wire: WorkerWire | undefined;
  /** How many more commands may be posted. A page that has answered takes any number. */
  #credit = 0;
  #unposted: Command[] = [];
  #lastSerial = 0;
  #overflowReported = false;

  constructor(context: Context, port?: object) {
    this.#port = port;
    this.#context = context;
    this.tickets = new Tickets(context.report, (commands) => this.#abort(commands));
    this.backlog = new Backlog((command, reason) => {
      if (context.options.debugMode) console.log('[krelay] drop', command.feature, command.method, reason);
      this.tickets.release(command, reason);
      this.#pacer.postSoon();
      context.wake?.();
    });
  }

  /** Takes a new command or, with a `refusal`, only counts it as dropped. */
  add(command: Command, refusal?: DropReason): void {
    const { terms } = command;
    // One that comes from another outbox keeps its number as long as it may return to a page that knows it by that.
    if (
      this.#port ? command.postedTo !== this.#port || command.serial <= this.#lastSerial : !command.serial
    ) {
      command.serial = ++this.#context.lastSerial;
      command.postedTo = undefined;
    }
    this.#lastSerial = command.serial;
    if (terms) {
      this.tickets.hold(command);
      if (terms.signal?.aborted) refusal ??= 'aborted';
      if (!terms.sticky && !this.#wire) refusal ??= 'unhandled';
      // A command that never joins replaces none.
      if (refusal) terms.coalescingKey = undefined;
      // A transfer cannot be posted twice, so it, and all after it, wait for a page that surely listens.
      else if (terms.transfers && !this.answered) this.#credit = 0;
    }
    const posting = !refusal && this.#credit > 0;
    if (posting) this.#unposted.push(command);
    this.backlog.add(command);
    if (refusal) this.backlog.drop(command, refusal);
    if (!this.answered) this.#trim();
    if (posting) this.#pacer.note(command.dispatchedAt, command.weight);
    else if (this.#unposted.length) this.post();
  }

  post(): void {
    const commands = this.#unposted;
    let losses = this.answered ? this.backlog.takeLosses() : [];
    if (!commands.length && !losses.length) return;
    this.#unposted = [];
    let next = 0;
    do {
      const batch: Command[] = [];
      for (let weight = 0; next < commands.length && weight < BATCH_WEIGHT; next++) {
        const command = commands[next]!;
        if (!command.args) continue;
        command.postedTo = this.#port;
        weight += command.weight;
        batch.push(command);
      }
      this.#wire!.send(...packBatch(batch, losses, Date.now()));
      this.#credit -= batch.length;
      losses = [];
    } while (next < commands.length);
    this.#trim();
  }

  clear(feature: string): void {
    this.#wire?.send(['clear', feature]);
    for (const command of this.backlog.kept.all()) {
      if (command.feature === feature) this.backlog.drop(command, 'cleared');
    }
  }

  /** Greets the page and posts all that is kept. `answered` says that the page is known to listen. */
  open(wire: WorkerWire, answered: boolean): void {
    const { backlog } = this;
    const { id, shared, options } = this.#context;
    this.#doubtUnrepeatable();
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
    this.post();
  }

  /** Stops posting. The page has all up to `received`; with a `reason`, those that had not run never will. */
  close(received: number, reason?: DropReason): void {
    this.#wire = undefined;
    this.answered = false;
    this.#credit = 0;
    this.#unposted = [];
    const firstUnposted = this.backlog.inOrder().find((command) => !command.postedTo)?.serial ?? Infinity;
    this.backlog.acknowledge(received);
    this.tickets.releaseUpTo(Math.min(received, firstUnposted - 1), reason);
  }

  /** Moves to `heir` what any page may have. If `final`, what was meant for this page alone is dropped. */
  handOver(heir: Outbox, final: boolean): void {
    const { backlog } = this;
    if (heir === this) return;
    this.post();
    this.#doubtUnrepeatable(final);
    const commands = backlog.inOrder();
    for (const command of commands) {
      if (command.terms?.addressed) {
        if (final) backlog.drop(command, 'disconnected');
      } else if (command.args) {
        backlog.remove(command);
        this.tickets.release(command);
        heir.add(command);
      }
    }
    backlog.judge(
      backlog.doubts.all().filter((command) => final || !command.terms?.addressed),
      0,
    );
    for (const loss of backlog.takeLosses()) heir.backlog.countLoss(loss);
    heir.post();
  }

  /** A transfer is spent once posted, and the moment of a command that is not sticky has passed. */
  #doubtUnrepeatable(addressedToo = true): void {
    for (const command of this.backlog.kept.all()) {
      const { terms, postedTo } = command;
      if (!postedTo || !terms || (terms.addressed && !addressedToo)) continue;
      if (terms.transfers) this.backlog.drop(command, 'disconnected');
      else if (!terms.sticky) this.backlog.drop(command, 'unhandled');
    }
  }

  #abort(commands: Command[]): void {
    const posted = commands.filter((command) => command.postedTo).map((command) => command.serial);
    if (posted.length) this.#wire?.send(['abort', posted]);
    for (const command of commands) this.backlog.drop(command, 'aborted');
  }

  /** Under a page that listens, this runs only after a post, and so evicts nothing but spare copies. */
  #trim(): void {
    const { backlog } = this;
    const { options, report } = this.#context;
    while (backlog.size > options.maxBacklog) {
      backlog.drop(backlog.kept.victim!, 'overflow');
      if (this.answered || this.#overflowReported) continue;
      this.#overflowReported = true;
      const message =
        'More than maxBacklog commands wait for a page, so some are dropped. Connect this worker there.';
      report(new KRelayError('backlog-full', message));
    }
  }
}
