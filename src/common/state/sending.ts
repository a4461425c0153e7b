// A field's `send` is the app's own function, and may read which record is selected. So it always runs at once, and
// the field learns here which calls it made.

/** The calls of one draft. While one is under way, only the newest of the others waits. */
export interface CallSeries {
  underWay: number;
  /** Set while a call waits. It sends that call now. */
  flush?(): void;
}

/** One run of a field's `send`. */
export interface Sending {
  readonly series: CallSeries | undefined;
  readonly calls: Promise<unknown>[];
}

type Watcher = (args: unknown[], outcome: Promise<unknown>) => void;

let current: Sending | undefined;
const watchers = /* @__PURE__ */ new Set<Watcher>();

/** The series of the call that is being made. Only the first call of a `send` has one. */
export const currentSeries = (): CallSeries | undefined =>
  current?.calls.length ? undefined : current?.series;

/** A host calls it for each call of a model. */
export function noteCall(args: unknown[], outcome: Promise<unknown>): void {
  current?.calls.push(outcome);
  for (const watcher of watchers) watcher(args, outcome);
}

/** For a `send` that makes its call later. Tells `watcher` of each call, until the returned function is called. */
export function watchCalls(watcher: Watcher): () => void {
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

export function runSending(sending: Sending, send: () => unknown): unknown {
  const outer = current;
  current = sending;
  try {
    return send();
  } finally {
    current = outer;
  }
}
