import type { ModelEvent } from '../common/state/inspection.js';
import type { RelayEvent } from '../page/index.js';
import { changedPaths, sizeOf } from './changes.js';
import { preview } from './preview.js';

/** One command, or one total of a worker's drops, in text and numbers only. */
export interface CommandEntry {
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
  /** Whether it had to wait for an implementation. If it is then delivered, it counts as replayed. */
  wasQueued?: boolean;
  /** The reason of a drop, or the message of an error. */
  reason?: string;
  count?: number;
  /** The host whose worker has sent it. */
  host?: string;
}

/** One call, or one new state, of a model. */
export interface ModelEntry {
  type: 'call' | 'state';
  at: number;
  host: string;
  model: string;
  /** The method with its arguments, or the paths that have changed. */
  text: string;
  status: 'waiting' | 'resolved' | 'failed' | 'arrived';
  /** How long a call took. */
  waitedMs?: number;
  /** A call's result or error, or a state's size. */
  reason?: string;
}

export type Entry = CommandEntry | ModelEntry;

export const isCommand = (entry: Entry): entry is CommandEntry => 'id' in entry;

const MAX_ENTRIES = 500;
/** Writing arguments down is what would make a flood slow, so only this many get it between two refreshes. */
const MAX_PREVIEWS = 200;

/** The latest commands, calls and states, and what became of each. */
export class Timeline {
  #entries: Entry[] = [];
  #byId = new Map<number, CommandEntry>();
  #previews = 0;

  /** Oldest first. */
  get entries(): Entry[] {
    return this.#entries.slice(-MAX_ENTRIES);
  }

  allowPreviews(): void {
    this.#previews = 0;
  }

  /** While `paused` it takes no new commands, but still learns what becomes of those that it has. */
  note(event: RelayEvent, paused: boolean, host: string | undefined): void {
    if (!('id' in event)) return;
    // Of a command that has scrolled away, only bad news comes back.
    const isNews = event.type === 'dispatch' || event.type === 'drop' || event.type === 'error';
    const entry = this.#byId.get(event.id) ?? (isNews && !paused ? this.#add(event, host) : undefined);
    if (!entry) return;
    entry.waitedMs = event.waitedMs;
    if (event.type === 'queue') entry.wasQueued = true;
    if (event.type === 'deliver') entry.status = 'delivered';
    if (event.type === 'error') Object.assign(entry, { status: 'failed', reason: event.error.message });
    if (event.type === 'drop')
      Object.assign(entry, { status: 'dropped', reason: event.reason, count: event.count });
  }

  noteCall({ host, label, method, args, outcome }: Extract<ModelEvent, { type: 'call' }>): void {
    const hasPreview = this.#takePreview();
    const text = `${method}(${hasPreview ? preview(args) : '…'})`;
    const entry: ModelEntry = { type: 'call', at: Date.now(), host, model: label, text, status: 'waiting' };
    const settle = (status: ModelEntry['status'], reason: string | undefined): void => {
      Object.assign(entry, { status, reason, waitedMs: Date.now() - entry.at });
    };
    outcome.then(
      (result) => settle('resolved', hasPreview && result !== undefined ? preview([result]) : undefined),
      (error: unknown) => settle('failed', error instanceof Error ? error.message : preview([error])),
    );
    this.#push(entry);
  }

  noteState({ host, label, before, after, slices }: Extract<ModelEvent, { type: 'state' }>): void {
    const hasPreview = this.#takePreview();
    const text = hasPreview ? changedPaths(before, after).join(', ') : '…';
    const reason = hasPreview ? sizeOf(slices) : undefined;
    this.#push({ type: 'state', at: Date.now(), host, model: label, text, status: 'arrived', reason });
  }

  forget(host: string): void {
    this.#keep(this.#entries.filter((entry) => entry.host !== host));
  }

  #add(event: Extract<RelayEvent, { id: number }>, host: string | undefined): CommandEntry {
    const { id, feature, method, args, priority, waitedMs } = event;
    const text = args && this.#takePreview() ? preview(args) : undefined;
    const entry: CommandEntry = {
      id,
      at: Date.now() - waitedMs,
      feature,
      method,
      args: text,
      priority,
      status: 'waiting',
      waitedMs,
      host,
    };
    this.#push(entry);
    this.#byId.set(id, entry);
    return entry;
  }

  #takePreview(): boolean {
    return this.#previews++ < MAX_PREVIEWS;
  }

  #push(entry: Entry): void {
    if (this.#entries.length >= 4 * MAX_ENTRIES) this.#keep(this.entries);
    this.#entries.push(entry);
  }

  #keep(entries: Entry[]): void {
    this.#entries = entries;
    this.#byId = new Map(entries.filter(isCommand).map((kept) => [kept.id, kept]));
  }
}
