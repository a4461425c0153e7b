import type { Listeners } from '../../../common/state/listeners.js';
import { type Cancel, nextTask } from '../../../common/timer.js';
import type { FrameClock } from '../../../page/add-on.js';
import { Renderers } from './renderers.js';

/** How many times in a frame a model's listeners hear of a change at once. Later changes wait for the next frame. */
const AT_ONCE = 2;
/** Once this much of a frame has gone since the first notification, the page has been busy rendering. */
const BUSY_MS = 8;
/** If a frame comes this late, newer states are most likely waiting among the page's messages. */
const SLOW_FRAME_MS = 34;
/** In a flood, more states keep coming. The listeners wait for those no longer than this. */
const DRAIN_MS = 50;
/** What takes the place of a frame in a hidden tab. */
const HIDDEN_MS = 250;
/** A frame that has not come by now has gone with a test's fake timers. */
const LOST_MS = 500;

/** From the first notification after a frame, until the next frame. */
interface Turn {
  readonly startedAt: number;
  /** When the turn started by the wall clock, which tests move. */
  readonly date: number;
  readonly counts: Map<Listeners, number>;
  openings: number;
  readonly cancel: Cancel;
}

/**
 * Decides when the listeners of one host's models hear of new state, and knows when components have rendered it.
 */
export class Notifier {
  readonly renderers: Renderers;
  readonly #clock: FrameClock;
  readonly #onTurnEnd: () => void;
  readonly #news = new Set<Listeners>();
  /** For each instance whose factory has returned, the function that makes the instance ready. */
  readonly #openings: (() => void)[] = [];
  #turn: Turn | undefined;
  /** Set while the messages that have queued up are being taken. */
  #draining: Promise<void> | undefined;
  /** How many slices have come. */
  #slices = 0;

  /** `onTurnEnd` runs when the page has had its chance to show all state so far. */
  constructor(clock: FrameClock, onTurnEnd: () => void) {
    this.#clock = clock;
    this.renderers = new Renderers(clock);
    this.#onTurnEnd = onTurnEnd;
  }

  /** Call it for each slice, with the listeners of any model that it has given a new state. */
  note(listeners: Listeners | undefined): void {
    this.#slices++;
    if (this.#turn && Math.abs(this.#clock.now() - this.#turn.date) > LOST_MS) this.#endTurn();
    if (listeners) this.#news.add(listeners);
    if (this.#draining) return;
    const count = (listeners && this.#turn?.counts.get(listeners)) ?? 0;
    if (count < AT_ONCE && !this.#isBusy() && listeners) this.#notify(listeners);
    else this.#startTurn();
  }

  /** For a change that came in no slice, or that is an instance's first. The listeners hear of it at the next `flush`. */
  noteNews(listeners: Listeners): void {
    if (listeners.size) this.#news.add(listeners);
  }

  /** Tells all listeners that have news. */
  flush(): void {
    for (const listeners of this.#news) this.#notify(listeners);
    for (const open of this.#openings.splice(0)) open();
  }

  /**
   * An instance's factory has returned. While more of the `opening` instances are to come, most wait for the next
   * frame, so that a list renders once for many.
   */
  noteOpened(open: () => void, opening: number): void {
    const waiting = this.#openings.push(open);
    if (waiting >= opening || this.#startTurn().openings++ < AT_ONCE) this.flush();
  }

  /** Makes the instances ready that wait for a frame. */
  flushOpened(): void {
    if (this.#openings.length) this.flush();
  }

  /**
   * Whoever awaits a call may look at the page next. Returns a promise if the call has to wait for the listeners. With
   * `moreMayFollow`, other replies may be among the page's messages, and a busy page should render once for them all.
   */
  beforeSettling(moreMayFollow: boolean): Promise<void> | undefined {
    if (this.#draining || (moreMayFollow && this.#news.size && this.#isBusy())) return this.#drain();
    this.flush();
    return undefined;
  }

  /** Tells all listeners. Returns a promise if a component has yet to render the state. */
  whenRendered(): Promise<unknown> | undefined {
    const hadNews = this.#news.size + this.#openings.length > 0;
    this.flush();
    // A listener that is no hook may have asked for a microtask to render in. That microtask comes first.
    return this.renderers.whenRendered() ?? (hadNews ? Promise.resolve() : undefined);
  }

  #isBusy(): boolean {
    return !!this.#turn && this.#clock.elapsed() - this.#turn.startedAt >= BUSY_MS;
  }

  #notify(listeners: Listeners): void {
    const { counts } = this.#startTurn();
    counts.set(listeners, (counts.get(listeners) ?? 0) + 1);
    this.#news.delete(listeners);
    this.renderers.noteTold(listeners);
    listeners.notify();
  }

  #startTurn(): Turn {
    this.#turn ??= {
      startedAt: this.#clock.elapsed(),
      date: this.#clock.now(),
      counts: new Map(),
      openings: 0,
      cancel: this.#clock.isHidden()
        ? this.#clock.timer(() => this.#onFrame(), HIDDEN_MS)
        : this.#clock.frames(() => this.#onFrame()),
    };
    return this.#turn;
  }

  #onFrame(): void {
    const wasSlow = this.#clock.elapsed() - this.#turn!.startedAt >= SLOW_FRAME_MS;
    this.#endTurn();
    if (wasSlow) void this.#drain();
    else this.flush();
  }

  #endTurn(): void {
    this.#turn!.cancel();
    this.#turn = undefined;
    this.#onTurnEnd();
  }

  /** Notifies behind the messages that have queued up, so that one render covers them all. */
  #drain(): Promise<void> {
    const slicesBefore = this.#slices;
    this.#draining ??= this.#waitForQueuedSlices().then(() => {
      this.#draining = undefined;
      if (this.#slices !== slicesBefore) this.#startTurn();
      this.flush();
    });
    return this.#draining;
  }

  /** Firefox lets other tasks in between a worker's messages, so one task is not enough to get behind them all. */
  async #waitForQueuedSlices(): Promise<void> {
    const end = this.#clock.elapsed() + DRAIN_MS;
    let seen: number;
    do {
      seen = this.#slices;
      await new Promise<void>(nextTask);
    } while (seen !== this.#slices && this.#clock.elapsed() < end);
  }
}
