// A field's `send` is the app's own function, and may read which record is selected. So it always runs at once, and
// the field learns here which calls it made.

/** The calls of one draft. While one is under way, only the newest of the others waits. */
export interface Lane {
  underWay: number;
  /** Set while a call waits. It sends that call now. */
  flush?(): void;
}

/** One run of a field's `send`. */
export interface Sending {
  readonly lane: Lane | undefined;
  readonly calls: Promise<unknown>[];
}

let current: Sending | undefined;

export const currentSending = (): Sending | undefined => current;

export function runSending(sending: Sending, send: () => unknown): unknown {
  const outer = current;
  current = sending;
  try {
    return send();
  } finally {
    current = outer;
  }
}
