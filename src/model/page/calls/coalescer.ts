import type { CallSeries } from '../../../common/state/sending.js';
import type { Call } from './call.js';

const areToSameMethod = (first: Call, second: Call): boolean =>
  first.target === second.target && first.subject.method === second.subject.method;

/** Holds a field's newest call back while an earlier call is under way. Any other call sends the held call first. */
export class Coalescer {
  readonly #send: (call: Call) => void;
  /** The held call is always the last call that was made. */
  #held: { call: Call; series: CallSeries } | undefined;

  constructor(send: (call: Call) => void) {
    this.#send = send;
  }

  /** Every call passes here, in order. Only the call of a field which coalesces has a `series`. */
  add(call: Call, series: CallSeries | undefined): void {
    const held = this.#held;
    if (held && held.series === series && areToSameMethod(held.call, call))
      held.call.finish(() => call.outcome);
    else this.flush();
    if (!series) return this.#send(call);

    call.onFinish.push(() => {
      if (this.#held?.call === call) this.#takeHeld();
      if (--series.underWay === 1) series.flush?.();
    });
    if (++series.underWay === 1) return this.#send(call);
    this.#held = { call, series };
    series.flush = this.flush;
  }

  readonly flush = (): void => {
    if (this.#held) this.#send(this.#takeHeld());
  };

  #takeHeld(): Call {
    const { call, series } = this.#held!;
    this.#held = undefined;
    series.flush = undefined;
    return call;
  }
}
