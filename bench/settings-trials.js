import * as keyval from 'idb-keyval';
import { createMemorySettings, openSettings } from 'krelay/settings';
import { now } from './clock.js';

const valueOf = (n) => ({ id: n, theme: 'dark', sizes: [12, 14] });
const range = (length) => Array.from({ length }, (_, n) => n);

/** Each opens an empty store of that name. */
const STORES = {
  krelay: (name) => openSettings(name, { defaults: {} }),
  'idb-keyval'(name) {
    const store = keyval.createStore(name, 'values');
    return { get: (key) => keyval.get(key, store), set: (key, value) => keyval.set(key, value, store) };
  },
  localStorage() {
    localStorage.clear();
    return {
      get: (key) => JSON.parse(localStorage.getItem(key)),
      set: (key, value) => localStorage.setItem(key, JSON.stringify(value)),
    };
  },
};

const writeAll = (store, count) => Promise.all(range(count).map((n) => store.set(`key ${n}`, valueOf(n))));

function check(value, n) {
  if (value.id !== n) throw new Error(`Read ${value.id} in place of ${n}.`);
}

export const settingsTrials = {
  async read({ way, count }) {
    const store = await STORES[way](crypto.randomUUID());
    const keys = range(100).map((n) => `key ${n}`);
    await writeAll(store, keys.length);
    let microseconds;
    for (let pass = 0; pass < 2; pass++) {
      const startedAt = now();
      for (let n = 0; n < count; n++) {
        const value = store.get(keys[n % 100]);
        check(value instanceof Promise ? await value : value, n % 100);
      }
      microseconds = ((now() - startedAt) * 1000) / count;
    }
    return { microseconds };
  },

  async write({ way }) {
    await writeAll(await STORES[way](crypto.randomUUID()), 1000);
    const store = await STORES[way](crypto.randomUUID());
    await store.set('first', 0);
    const startedAt = now();
    await writeAll(store, 1000);
    const ms = now() - startedAt;
    check(await store.get('key 999'), 999);
    return { ms };
  },

  /** 10,000 keys change, while some subscribers each follow one. */
  async notify({ subscribers }) {
    const store = createMemorySettings({ defaults: {} });
    let heard = 0;
    for (const n of range(subscribers)) store.subscribe(`key ${n}`, () => heard++);
    const startedAt = now();
    await writeAll(store, 10_000);
    if (heard !== subscribers) throw new Error('A subscriber did not hear.');
    return { ms: now() - startedAt };
  },

  /** The first `get` of 1 MB, or a plain loop that decodes the same base64. */
  bytes({ way }) {
    const bytes = Uint8Array.from(range(1e6), (n) => n % 251);
    const base64 = bytes.toBase64();
    function loop() {
      const binary = atob(base64);
      const decoded = new Uint8Array(binary.length);
      for (let at = 0; at < binary.length; at++) decoded[at] = binary.charCodeAt(at);
      return decoded;
    }
    const stores = range(10).map(() => createMemorySettings({ defaults: { bytes } }));
    const startedAt = now();
    for (const store of stores) check({ id: (way === 'loop' ? loop() : store.get('bytes'))[250] }, 250);
    return { ms: now() - startedAt };
  },

  /** Opens a store of 2 MB after so many small writes, each in a transaction of its own. */
  async reopen({ writes }) {
    const name = crypto.randomUUID();
    const first = await STORES.krelay(name);
    await Promise.all(range(100).map((n) => first.set(`text ${n}`, range(1000).map(Math.random).join())));
    for (const n of range(writes)) await first.set('count', n);
    await first.close();
    const startedAt = now();
    for (let n = 0; n < 5; n++) await (await STORES.krelay(name)).close();
    return { ms: now() - startedAt };
  },

  /** Saves a draft of 2 MB ten times a second. */
  async draft({ way }) {
    const store = await STORES[way](crypto.randomUUID());
    const text = range(110_000).map(Math.random).join();
    const saves = [];
    for (const n of range(20)) {
      const startedAt = now();
      saves.push(store.set('draft', text + n).then(() => now() - startedAt));
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    return { ms: (await Promise.all(saves)).reduce((sum, ms) => sum + ms) / saves.length };
  },

  async open({ count }) {
    const name = crypto.randomUUID();
    const first = await STORES.krelay(name);
    await writeAll(first, count);
    await first.close();
    await (await STORES.krelay(name)).close();
    const startedAt = now();
    const store = await STORES.krelay(name);
    const ms = now() - startedAt;
    check(store.get(`key ${count - 1}`), count - 1);
    return { ms };
  },
};
