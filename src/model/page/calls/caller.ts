import type { KRelayError } from '../../../common/errors/error.js';
import type { Inspection } from '../../../common/state/inspection.js';
import { currentSeries, noteCall } from '../../../common/state/sending.js';
import type { Target } from '../../common/protocol.js';
import type { CallClient } from './call-client.js';
import type { Call } from './call.js';
import type { Coalescer } from './coalescer.js';

/** A model or an instance, as a call needs it. */
export interface Callee {
  /** The name of the callee's model or family. */
  readonly name: string;
  /** The callee's name in the inspector. */
  readonly label: string;
  /** Keeps the callee open until the returned function is called. */
  hold(kind: 'subscribers' | 'calls'): () => void;
  /** Returns the address for a call that is made now. Throws if the call cannot be made. */
  target(): Target;
}

interface CallerParts {
  hostName: string;
  calls: CallClient;
  coalescer: Coalescer;
  events: Inspection['events'];
  /** Why the host has ended, if it has. */
  hostError(): KRelayError | undefined;
}

export type Caller = (callee: Callee, method: string, args: unknown[]) => Promise<unknown>;

/** What each method of a model's `call` runs. The callee is held until the call has ended. */
export function createCaller({ hostName, calls, coalescer, events, hostError }: CallerParts): Caller {
  return (callee, method, args) => {
    const subject = { feature: callee.name, method };
    // This throws, and does not reject, as only that ends a loop which awaits nothing.
    calls.demandRoom(subject);
    const release = callee.hold('calls');
    const { generation } = calls;
    let call: Call | undefined;
    let outcome: Promise<unknown>;
    try {
      if (hostError()) throw hostError();
      call = calls.create(callee.target(), subject, args);
      if (call.state.name === 'held') coalescer.add(call, currentSeries());
      outcome = call.outcome;
    } catch (error) {
      outcome = Promise.reject(error);
    }
    noteCall(args, outcome);
    // The outcome of a call that has given a stream is then that stream's end.
    if (events.size) {
      const end = outcome.then(() => call!.outcome);
      events.notify({ type: 'call', host: hostName, label: callee.label, method, args, outcome: end });
    }
    const finish = (): void => {
      if (call?.state.name === 'sent') call.onFinish.push(release);
      else release();
      // A reply takes some microtasks to get here, or even a frame.
      if (generation.error) throw generation.error;
    };
    // A promise of the caller's own, so that a rejection which the caller ignores counts as unhandled.
    return outcome.then(
      (result) => {
        finish();
        return result;
      },
      (error: unknown) => {
        finish();
        throw error;
      },
    );
  };
}
