import type { FeatureQueue } from './feature-queue.js';

interface Turn {
  readonly queue: FeatureQueue;
  priority: number;
  id: number;
}

const compare = (a: Turn, b: Turn): number => b.priority - a.priority || a.id - b.id;

/**
 * Which feature has the next command: the highest priority, then the earliest arrival. It is a binary heap, as
 * a scan of all features for each command would cost more than running it.
 */
export class TurnOrder {
  readonly #heap: Turn[] = [];

  constructor(queues: Iterable<FeatureQueue>) {
    for (const queue of queues) {
      const run = queue.runs.first;
      if (run) this.#heap.push({ queue, priority: run.priority, id: run.id });
    }
    // A sorted array is a heap.
    this.#heap.sort(compare);
  }

  get current(): FeatureQueue | undefined {
    return this.#heap[0]?.queue;
  }

  /** Puts the current feature back in line, by the command that is now its first. */
  advance(): void {
    const turn = this.#heap[0]!;
    const run = turn.queue.runs.first;
    if (!run) return this.skip();
    turn.priority = run.priority;
    turn.id = run.id;
    this.#sink(turn);
  }

  /** Takes the current feature out of line. */
  skip(): void {
    const last = this.#heap.pop()!;
    if (this.#heap.length) this.#sink(last);
  }

  #sink(turn: Turn): void {
    const heap = this.#heap;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1]!, heap[child]!) < 0) child++;
      if (compare(turn, heap[child]!) < 0) break;
      heap[index] = heap[child]!;
      index = child;
    }
    heap[index] = turn;
  }
}
