import { demandName } from '../errors/error.js';

/** The default relay of a thread, with a `create` that keeps one relay for each scope. */
export function withScopes<Options, Relay extends { configure(options: Options): void }>(
  makeRelay: (scope: string) => Relay,
): Relay & { create(scope: string, options?: Options): Relay } {
  const main = makeRelay('default');
  const relays = new Map([['default', main]]);

  function create(scope: string, options?: Options): Relay {
    demandName(scope, 'A scope');
    const relay = relays.get(scope) ?? makeRelay(scope);
    relay.configure(options ?? ({} as Options));
    relays.set(scope, relay);
    return relay;
  }

  return Object.assign(main, { create });
}
