import type { RelayEvent } from '../page/index.js';
import { preview } from './preview.js';

/** One command, or one total of a worker's drops, in text and numbers only. */
export interface Entry {
  id: number;
  /** When it was dispatched, by the wall clock. */
  at: number;
  feature: string;
  method: string;
  /** Missing in a flood, and for what a worker dropped itself. */
  args?: string;
  priority: number;
  status: 'waiting' | 'delivered' | 'failed' | 'dropped';
  waitedMs: number;
  /** The reason of a drop, or the message of an error. */
  reason?: string;
  count?: number;
}

const MAX_ENTRIES = 500;
/** Writing arguments down is what would make a flood slow, so only this many get it between two refreshes. */
const MAX_PREVIEWS = 200;

/** The latest commands, and what became of each. */
export class Timeline {
  #entries: Entry[] = [];
  #byId = new Map<number, Entry>();
  #previews = 0;

  /** Oldest first. */
  get entries(): Entry[] {
    return this.#entries.slice(-MAX_ENTRIES);
  }

  allowPreviews(): void {
    this.#previews = 0;
  }

  /** While `paused` it takes no new commands, but still learns what becomes of those that it has. */
  note(event: RelayEvent, paused: boolean): void {
    if (!('id' in event)) return;
    // Of a command that has scrolled away, only bad news comes back.
    const isNews = event.type === 'dispatch' || event.type === 'drop' || event.type === 'error';
    const entry = this.#byId.get(event.id) ?? (isNews && !paused ? this.#add(event) : undefined);
    if (!entry) return;
    entry.waitedMs = event.waitedMs;
    if (event.type === 'deliver') entry.status = 'delivered';
    if (event.type === 'error') Object.assign(entry, { status: 'failed', reason: event.error.message });
    if (event.type === 'drop')
      Object.assign(entry, { status: 'dropped', reason: event.reason, count: event.count });
  }

  #add({ id, feature, method, args, priority, waitedMs }: Extract<RelayEvent, { id: number }>): Entry {
    const text = args && this.#previews++ < MAX_PREVIEWS ? preview(args) : undefined;
    const entry: Entry = {
      id,
      at: Date.now() - waitedMs,
      feature,
      method,
      args: text,
      priority,
      status: 'waiting',
      waitedMs,
    };
    if (this.#entries.length >= 4 * MAX_ENTRIES) {
      this.#entries = this.entries;
      this.#byId = new Map(this.#entries.map((kept) => [kept.id, kept]));
    }
    this.#entries.push(entry);
    this.#byId.set(id, entry);
    return entry;
  }
}
