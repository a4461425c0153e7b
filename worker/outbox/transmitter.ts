import { BATCH_BYTES } from '../../src/common/wire/burst.js';
import type { Batch, Loss } from '../../src/common/wire/protocol.js';
import type { Context } from '../context.js';
import type { Backlog } from './backlog.js';
import { toBatches } from './batch.js';
import { isPosting, type Link } from './link.js';
import type { OutgoingRun } from './outgoing-run.js';

/** Numbers and posts the batches of one link, and retransmits them after a new `hello`. */
export class Transmitter {
  lastSequence = 0;
  readonly #context: Context;
  readonly #link: Link;
  readonly #backlog: Backlog;
  /** The sequence number of each feature's last `clear` that is not acknowledged, oldest first. */
  readonly #clears = new Map<string, number>();
  /** How many more commands may be posted before a page answers. A port that nobody reads keeps them all. */
  #window = 0;
  #mustRetransmit = false;

  constructor(context: Context, link: Link, backlog: Backlog) {
    this.#context = context;
    this.#link = link;
    this.#backlog = backlog;
  }

  /**
   * Call it after each `hello`. Returns whether to post at once. If much is unacknowledged, the page most likely
   * has it already, so retransmission waits for its `welcome`, or until something new has to be posted.
   */
  restart(): boolean {
    this.#window = this.#context.options.maxBacklog;
    this.#mustRetransmit = true;
    for (const [feature, sequence] of this.#clears) this.#link.send({ kind: 'clear', feature, sequence });
    return this.#link.state === 'connecting' || this.#backlog.buffer.unacknowledgedBytes <= BATCH_BYTES;
  }

  clear(feature: string): void {
    const sequence = ++this.lastSequence;
    this.#clears.delete(feature);
    this.#clears.set(feature, sequence);
    if (isPosting(this.#link)) this.#link.send({ kind: 'clear', feature, sequence });
  }

  acknowledge(received: number): void {
    for (const [feature, sequence] of this.#clears) {
      if (sequence > received) break;
      this.#clears.delete(feature);
    }
  }

  /** Posts all that the link's state allows. */
  transmit(): void {
    if (!isPosting(this.#link)) return;
    const { buffer, ledger } = this.#backlog;
    if (this.#mustRetransmit) {
      this.#mustRetransmit = false;
      for (const [sequence, runs] of buffer.unacknowledgedBatches()) this.#postBatch(sequence, runs);
    }
    const isOpen = this.#link.state === 'open';
    let losses = isOpen ? ledger.takeTotals() : undefined;
    for (const runs of toBatches(isOpen ? [...buffer.unsent] : this.#findPostableEarly())) {
      this.#postBatch(++this.lastSequence, runs, losses);
      losses = undefined;
    }
    if (losses) this.#postBatch(++this.lastSequence, [], losses);
  }

  /** A transfer cannot be posted twice, so it and all after it wait for a page that surely listens. */
  #findPostableEarly(): OutgoingRun[] {
    const runs: OutgoingRun[] = [];
    if (this.#window <= 0) return runs;
    for (const run of this.#backlog.buffer.unsent) {
      if (run.options?.copy!.transfers) break;
      runs.push(run);
    }
    return runs;
  }

  #postBatch(sequence: number, runs: OutgoingRun[], losses?: Loss[]): void {
    const now = Date.now();
    const transmission = { sequence, greeting: this.#link.greeting };
    const batch: Batch = { kind: 'batch', sequence, runs: [] };
    if (losses) batch.losses = losses;
    const transfers: object[] = [];
    for (const run of runs) {
      this.#backlog.buffer.markSent(run, transmission);
      this.#window -= run.size;
      batch.runs.push(run.toWire(now));
      if (run.options?.copy!.transfers) transfers.push(...run.options.copy.transfers);
    }
    this.#link.send(batch, transfers);
    // These are never retransmitted: a transfer is spent, and the moment of a command that is not sticky has passed.
    for (const run of runs) {
      if (run.options?.copy?.transfers) this.#backlog.drop(run, 'disconnected');
      else if (run.options?.sticky === false) this.#backlog.drop(run, 'unhandled');
    }
  }
}
