import type { Cancel } from '../../../common/timer.js';
import type { FrameClock } from '../../../page/add-on.js';
import { Line } from '../../common/line.js';
import { BUDGET_MS } from './frame-budget.js';

/** A backlog that outlasts this many frames is no hiccup. */
const FRAMES_IN_ORDER = 2;

/** A step or a reply. Its first item is the number of its call. */
type Entry = readonly [call: number, ...rest: unknown[]];

/**
 * Runs the steps and replies of one session, within the page's budget. While the page keeps up, they run in the order
 * of their arrival. Once it is behind, the calls take turns, so a backlog delays only its own call.
 */
export class StepQueue<Item extends Entry> {
  readonly #clock: FrameClock;
  readonly #run: (item: Item) => void;
  readonly #inOrder = new Line<Item>();
  /** While the page is behind, what waits for each call. The call whose turn is next comes first. */
  readonly #lanes = new Map<number, Line<Item>>();
  #backlog: { frames: number; cancel: Cancel } | undefined;
  #isRunning = false;
  /** Steps that follow each other share one budget. This is when the time spent so far will have been earned back. */
  #earnedAt = 0;

  /** `run` must not throw. */
  constructor(clock: FrameClock, run: (item: Item) => void) {
    this.#clock = clock;
    this.#run = run;
  }

  addSteps(steps: Item[]): void {
    for (const step of steps) this.#lineOf(step).push(step);
    if (this.#backlog) return;
    const start = this.#clock.elapsed();
    const owedMs = Math.min(Math.max(0, this.#earnedAt - start), BUDGET_MS);
    this.runFor(BUDGET_MS - owedMs);
    const end = this.#clock.elapsed();
    this.#earnedAt = end + owedMs + (end - start);
  }

  /** A reply costs little, so it waits only for the steps that have to come before it. */
  addReply(reply: Item): void {
    const waits = this.#lanes.size ? this.#lanes.has(reply[0]) : !this.#inOrder.isEmpty;
    if (waits) this.#lineOf(reply).push(reply);
    else this.#run(reply);
  }

  /** Runs at least one item, if any waits. What is left goes on in frames. */
  runFor(budgetMs: number): void {
    // An item calls the app, which may close the host.
    if (this.#isRunning) return;
    this.#isRunning = true;
    const end = this.#clock.elapsed() + budgetMs;
    while (!this.#isEmpty) {
      this.#run(this.#takeNext());
      if (!this.#isEmpty && this.#clock.elapsed() >= end) break;
    }
    this.#isRunning = false;
    if (this.#isEmpty) this.#endBacklog();
    else this.#backlog ??= { frames: 0, cancel: this.#clock.frames(() => this.#onFrame()) };
  }

  /** Empties the queue, and returns what waited. The items of one call are in order. */
  takeAll(): Item[] {
    const items: Item[] = [];
    while (!this.#isEmpty) items.push(this.#takeNext());
    this.#endBacklog();
    return items;
  }

  get #isEmpty(): boolean {
    return this.#inOrder.isEmpty && !this.#lanes.size;
  }

  #lineOf(item: Item): Line<Item> {
    return this.#lanes.size ? this.#laneOf(item) : this.#inOrder;
  }

  #laneOf([call]: Item): Line<Item> {
    if (!this.#lanes.has(call)) this.#lanes.set(call, new Line());
    return this.#lanes.get(call)!;
  }

  #takeNext(): Item {
    if (!this.#lanes.size) return this.#inOrder.shift()!;
    const [call, lane] = this.#lanes.entries().next().value!;
    const item = lane.shift()!;
    if (lane.isEmpty || this.#lanes.size > 1) this.#lanes.delete(call);
    if (!lane.isEmpty) this.#lanes.set(call, lane);
    return item;
  }

  #onFrame(): void {
    if (++this.#backlog!.frames >= FRAMES_IN_ORDER) {
      for (let item = this.#inOrder.shift(); item; item = this.#inOrder.shift())
        this.#laneOf(item).push(item);
    }
    this.runFor(BUDGET_MS);
  }

  #endBacklog(): void {
    this.#backlog?.cancel();
    this.#backlog = undefined;
  }
}
