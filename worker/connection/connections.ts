import type { Connection } from '../../src/common/contract/dispatcher.js';
import { disposable } from '../../src/common/contract/disposable.js';
import type { Channel } from '../../src/common/wire/channel.js';
import type { EventSource, Port } from '../../src/common/wire/port.js';
import type { Context } from '../context.js';
import type { EarlyPages } from './early-pages.js';
import type { EarlyTabs } from './early-tabs.js';
import { PageLink } from './page-link.js';
import type { Pages } from './pages.js';

/** The `Connection`s of one worker relay: one at a time for each endpoint. */
export class Connections {
  readonly #context: Context;
  readonly #pages: Pages;
  readonly #earlyPages: EarlyPages;
  readonly #earlyTabs: EarlyTabs;
  readonly #current = new WeakMap<object, Connection>();
  /** A port keeps its link, so that its page can tell a retransmitted batch after a reconnection. */
  readonly #links = new WeakMap<Port, PageLink>();
  readonly #linksByConnection = new WeakMap<Connection, PageLink>();
  /** A tab reaches a SharedWorker only once, so these are kept for the next `connectTabs`. */
  #closedTabs: Port[] | undefined;

  constructor(context: Context, pages: Pages, earlyPages: EarlyPages, earlyTabs: EarlyTabs) {
    this.#context = context;
    this.#pages = pages;
    this.#earlyPages = earlyPages;
    this.#earlyTabs = earlyTabs;
  }

  /** The link of one of this relay's connections. */
  linkOf(connection: Connection): PageLink | undefined {
    return this.#linksByConnection.get(connection);
  }

  /** Whether a connection has been closed in this worker, or its tab has gone. */
  hasEnded(connection: Connection, link: PageLink): boolean {
    return this.#current.get(link.port) !== connection || link.state === 'gone';
  }

  connectPort(port: Port, channel?: Channel): Connection {
    const link = this.#links.get(port) ?? new PageLink(port, this.#context, this.#pages);
    this.#links.set(port, link);
    this.#earlyTabs.noteConnected(port);
    if (channel) link.openChannel(channel);
    return this.#connectOnce(port, (connection) => {
      this.#linksByConnection.set(connection, link);
      const isSelf = (port as object) === globalThis;
      link.connect(isSelf ? this.#earlyPages.get(this.#context.scope) : undefined);
      this.#pages.connected(link);
      return () => link.close();
    });
  }

  /** Connects each tab that has reached a SharedWorker, or will. */
  connectTabs(scope: EventSource): Connection {
    return this.#connectOnce(scope, () => {
      const tabs = new WeakSet<Port>();
      const connectTab = (port: Port): void => {
        tabs.add(port);
        this.connectPort(port);
      };
      const onConnect = (event: unknown): void => connectTab((event as MessageEvent).ports[0]!);
      const earlier = this.#closedTabs ?? ((scope as object) === globalThis ? this.#earlyTabs.ports : []);
      this.#closedTabs = [];
      earlier.forEach(connectTab);
      scope.addEventListener('connect', onConnect);
      return () => {
        scope.removeEventListener('connect', onConnect);
        this.#closedTabs = [...this.#pages.links].map(({ port }) => port).filter((port) => tabs.has(port));
        for (const port of this.#closedTabs) this.#current.get(port)?.close();
      };
    });
  }

  /** `open` runs unless the endpoint is connected already, and returns what closes it. */
  #connectOnce(endpoint: object, open: (connection: Connection) => () => void): Connection {
    const known = this.#current.get(endpoint);
    if (known) return known;
    const connection: Connection = disposable('close', () => {
      if (this.#current.get(endpoint) !== connection) return;
      this.#current.delete(endpoint);
      close();
    });
    this.#current.set(endpoint, connection);
    const close = open(connection);
    return connection;
  }
}
