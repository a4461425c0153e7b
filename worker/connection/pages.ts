import type { Context } from '../context.js';
import { NO_LINK } from '../outbox/link.js';
import { Outbox } from '../outbox/outbox.js';
import type { LinkListener, PageLink } from './page-link.js';

/** The choice of page: which of a relay's links gets a command that names none. */
export class Pages implements LinkListener {
  /** Every link whose page is there, or may come. */
  readonly links = new Set<PageLink>();
  /** The open links, the one focused last first. */
  open: PageLink[] = [];
  readonly #context: Context;
  readonly #portless: Outbox;
  /** Takes the commands while no link is open. */
  #fallback: Outbox;
  #change: Promise<void> | undefined;

  constructor(context: Context) {
    this.#context = context;
    this.#portless = new Outbox(context, NO_LINK);
    this.#fallback = this.#portless;
  }

  get current(): Outbox {
    return this.open[0]?.outbox ?? this.#fallback;
  }

  get outboxes(): Outbox[] {
    return [...new Set([this.#fallback, ...[...this.links].map((link) => link.outbox)])];
  }

  /** Resolves when a page comes or goes, or a command is dropped. */
  nextChange(): Promise<void> {
    this.#change ??= new Promise((resolve) => {
      this.#context.wake = () => {
        this.#change = undefined;
        this.#context.wake = undefined;
        resolve();
      };
    });
    return this.#change;
  }

  /**
   * Takes a link that has just said `hello`. Posting to it before it answers lets a worker that blocks at once be
   * seen. A SharedWorker does not, as several tabs may answer, and each would have the commands.
   */
  connected(link: PageLink): void {
    this.links.add(link);
    if (link.state === 'connecting' && !this.#context.shared) this.#offerAsFallback(link);
  }

  opened(link: PageLink, focused: boolean): void {
    const others = this.open.filter((other) => other !== link);
    this.open = focused ? [link, ...others] : [...others, link];
    this.links.add(link);
    const fallback = this.#fallback;
    this.#fallback = this.#portless;
    fallback.handOver(this.current);
    this.#context.wake?.();
  }

  stopped(link: PageLink): void {
    this.open = this.open.filter((other) => other !== link);
    if (link.state !== 'waiting') this.links.delete(link);
    if (link.state === 'gone' && this.#fallback === link.outbox) this.#fallback = this.#portless;
  }

  settled(link: PageLink): void {
    // The same page is the likeliest to return, and only it can say what it already has.
    if (link.state === 'waiting') this.#offerAsFallback(link);
    link.outbox.handOver(this.current);
    this.#context.wake?.();
  }

  /** Commands that are already out with one port must stay ahead of later ones, so that port remains the fallback. */
  #offerAsFallback({ outbox }: PageLink): void {
    const fallback = this.#fallback;
    if (this.open.length || fallback.backlog.hasUnconfirmed) return;
    this.#fallback = outbox;
    fallback.handOver(outbox);
  }
}
