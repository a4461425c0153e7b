import type { Dispatcher } from 'krelay';
import { checkpoint } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';
import { List, Toast } from './features';
import { initialOrders, type Order } from './state';

export class Orders {
  readonly store = createStore(() => initialOrders);
  readonly #removed = new Set<number>();
  readonly #relay: Dispatcher;
  readonly #all: Order[];

  constructor(relay: Dispatcher, all: Order[]) {
    this.#relay = relay;
    this.#all = all;
    this.search('');
  }

  search(query: string): void {
    const rows = this.#all.filter(({ id, item }) => item.includes(query) && !this.#removed.has(id));
    this.store.setState({ query, rows });
  }

  remove(id: number): void {
    this.#removed.add(id);
    this.search(this.store.getState().query);
    this.#relay.proxy(Toast).show(`Removed order ${id}`, () => this.#restore(id));
  }

  async exportCsv(signal: AbortSignal): Promise<Blob> {
    const lines = ['id,item\n'];
    for (const { id, item } of this.store.getState().rows) {
      lines.push(`${id},"${item.replaceAll('"', '""')}"\n`);
      await checkpoint(signal);
    }
    return new Blob(lines, { type: 'text/csv' });
  }

  #restore(id: number): void {
    this.#removed.delete(id);
    this.search(this.store.getState().query);
    // The row is on the page by the time that this command runs.
    this.#relay.proxy(List).focus(id);
  }
}
