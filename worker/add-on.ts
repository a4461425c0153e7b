// What an add-on in the worker may use of a relay, beyond its public API.
import type { Connection } from '../src/common/contract/dispatcher.js';
import { linkOfConnection } from './connection/connections.js';
import type { LinkObserver } from './connection/page-link.js';

export { reporterOfRelay } from './relay.js';

/** Tells `observer` about the link behind a port's connection, until the returned function is called. */
export function observeLink(connection: Connection, observer: LinkObserver): () => void {
  const { observers } = linkOfConnection.get(connection)!;
  observers.add(observer);
  return () => observers.delete(observer);
}
