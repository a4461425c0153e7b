import type { Connection } from '../src/common/dispatcher.js';
import { disposable } from '../src/common/disposable.js';
import type { EventSource, Port } from '../src/common/port.js';
import type { Context } from './context.js';
import { Outbox } from './outbox.js';
import { type LinkListener, PageLink } from './page-link.js';

/** All the pages of one worker relay, and which of them gets a command that names none. */
export class Pages implements LinkListener {
  /** Every link whose page is there, or may come. */
  readonly links = new Set<PageLink>();
  /** The links whose page has answered, the one focused last first. */
  present: PageLink[] = [];
  readonly #context: Context;
  /** Has no port, so it only keeps. */
  readonly #home: Outbox;
  /** Takes commands while no page is present. */
  #standby: Outbox;
  readonly #connections = new WeakMap<object, Connection>();
  readonly #linkOf = new WeakMap<Connection, PageLink>();
  /** A tab reaches a SharedWorker only once, so these are kept for the next `connectTabs`. */
  #closedTabs: Port[] = [];
  #change: Promise<void> | undefined;

  constructor(context: Context) {
    this.#context = context;
    this.#standby = this.#home = new Outbox(context);
  }

  get current(): Outbox {
    return this.present[0]?.outbox ?? this.#standby;
  }

  get outboxes(): Outbox[] {
    return [this.#home, ...[...this.links].map((link) => link.outbox)];
  }

  linkOf(connection: Connection): PageLink | undefined {
    return this.#linkOf.get(connection);
  }

  /** Resolves when a page comes or goes, or a command is dropped. */
  nextChange(): Promise<void> {
    return (this.#change ??= new Promise((resolve) => {
      this.#context.wake = () => resolve((this.#change = undefined));
    }));
  }

  connectPort(port: Port): Connection {
    return this.#connectOnce(port, (connection) => {
      const link = new PageLink(port, this.#context, this);
      this.links.add(link);
      this.#linkOf.set(connection, link);
      // Posting in hope lets a worker that blocks at once be seen. But what one tab may have cannot be
      // offered to another, and commands that are already out with one port must stay ahead of later ones.
      if (!this.#context.shared && (this.#standby === this.#home || this.#standby.backlog.isEmpty)) {
        this.#replaceStandby(link.outbox);
      }
      return () => link.close();
    });
  }

  /** Connects each tab that reaches a SharedWorker. */
  connectTabs(scope: EventSource): Connection {
    return this.#connectOnce(scope, () => {
      const tabs = new WeakSet<Port>();
      const connectTab = (port: Port): void => void (tabs.add(port), this.connectPort(port));
      const onConnect = (event: unknown): void => connectTab((event as MessageEvent).ports[0]!);
      this.#closedTabs.splice(0).forEach(connectTab);
      scope.addEventListener('connect', onConnect);
      return () => {
        scope.removeEventListener('connect', onConnect);
        this.#closedTabs = [...this.links].map(({ port }) => port).filter((port) => tabs.has(port));
        for (const port of this.#closedTabs) this.#connections.get(port)?.close();
      };
    });
  }

  arrived(link: PageLink, focused: boolean): void {
    const others = this.present.filter((other) => other !== link);
    this.present = focused ? [link, ...others] : [...others, link];
    this.links.add(link);
    this.#standby.handOver(this.current, false);
    this.#standby = this.#home;
    this.#context.wake?.();
  }

  leaving(link: PageLink): void {
    this.present = this.present.filter((other) => other !== link);
    if (!link.gone) return;
    this.links.delete(link);
    if (this.#standby === link.outbox) this.#standby = this.#home;
  }

  left({ outbox, gone }: PageLink): void {
    if (!gone && !this.present.length && this.#standby.backlog.isEmpty) {
      // The same page is the likeliest to return, and only it can say what it already has.
      this.#replaceStandby(outbox);
    }
    outbox.handOver(this.current, gone);
    this.#context.wake?.();
  }

  #replaceStandby(outbox: Outbox): void {
    const before = this.#standby;
    this.#standby = outbox;
    before.handOver(outbox, false);
  }

  #connectOnce(endpoint: object, open: (connection: Connection) => () => void): Connection {
    const known = this.#connections.get(endpoint);
    if (known) return known;
    const connection: Connection = disposable('close', () => {
      if (this.#connections.get(endpoint) === connection && this.#connections.delete(endpoint)) close();
    });
    this.#connections.set(endpoint, connection);
    const close = open(connection);
    return connection;
  }
}
