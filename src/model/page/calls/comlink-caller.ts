import { releaseProxy, type Remote, wrap } from 'comlink';
import { ComlinkEndpoint } from '../../common/comlink-endpoint.js';
import type { CallOutcome, CallRequest } from '../../common/protocol.js';

/** A Comlink proxy for one call at a time. Comlink tells calls apart by `Math.random`, which screenshot tests fix. */
export class ComlinkCaller {
  readonly endpoint = new ComlinkEndpoint();
  readonly #remote: Remote<(request: CallRequest) => CallOutcome> = wrap(this.endpoint);

  /** `send` posts Comlink's message, and returns whether it could. */
  call(request: CallRequest, send: (packet: unknown) => boolean): Promise<CallOutcome> {
    // Called as a variable: a compiler may turn a call of a field into `.call()`, which Comlink takes for a path.
    const remote = this.#remote;
    this.endpoint.send = send;
    const outcome = remote(request);
    this.endpoint.send = undefined;
    return outcome;
  }

  release(): void {
    this.#remote[releaseProxy]();
  }
}
