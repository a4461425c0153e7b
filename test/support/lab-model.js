import * as Comlink from 'comlink';
import { defineClass, transfer } from 'krelay';
import { checkpoint } from 'krelay/model/worker';
import { openSettings } from 'krelay/settings';
import { KRelay } from 'krelay/worker';
import * as classes from './classes.js';
import { Day, Price } from './undeclared.js';
import { Toast } from './features.js';
import { createSourceModel } from './stream-sources.js';
import * as waiting from './waiting.js';

/** The least that a store is. `listeners` lets a test count who still follows it. */
export function createStore(state) {
  const listeners = new Set();
  return {
    listeners,
    getState: () => state,
    subscribe: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    set(change) {
      state = { ...state, ...change };
      for (const listener of listeners) listener();
    },
  };
}

/** Counts in `notes.underWay` a method's promise until it settles, or its iterator until it ends. */
function counted(notes, result) {
  const token = {};
  const end = () => void notes.underWay.delete(token);
  if (result instanceof Promise) {
    notes.underWay.add(token);
    result.then(end, end);
  }
  if (result?.next) {
    notes.underWay.add(token);
    for (const name of ['next', 'return', 'throw']) {
      const real = result[name].bind(result);
      result[name] = (value) => {
        const step = real(value);
        step.then(({ done }) => done && end(), end);
        return step;
      };
    }
  }
  return result;
}

/** A view-model that does what a test tells it. */
export class Lab extends EventTarget {
  store = createStore({ count: 0, rows: [], query: '' });
  notes = { underWay: new Set() };

  constructor(relay) {
    super();
    const errors = [];
    relay.configure({ onError: (error) => errors.push(error.message) });
    this.context = {
      ...waiting,
      store: this.store,
      notes: this.notes,
      relay,
      toast: relay.proxy(Toast),
      errors,
      transfer,
      checkpoint,
      counted: (result) => counted(this.notes, result),
      createSourceModel,
      Comlink,
      KRelay,
      openSettings,
      defineClass,
      classes,
      Day,
      Price,
    };
  }

  echo(...args) {
    return args;
  }

  /** Runs a function that is sent as text. */
  run(code, ...args) {
    return (0, eval)(`(${code})`)(this.context, ...args);
  }

  /** A slow search box, which capitalises what it gets. */
  search(query) {
    waiting.block(60);
    this.store.set({ query: query.toUpperCase() });
  }
}

/** The factory of a family. It notes each instance in the Lab, where a test can also make it wait or fail. */
export function openNote({ notes, context }, key, { signal, relay, seed }) {
  const store = createStore({ key, text: seed?.text ?? notes.text ?? '', rows: [] });
  const own = { ...context, store, signal, seed, relay, toast: relay.proxy(Toast) };
  const viewModel = {
    store,
    write: (text) => store.set({ text }),
    run: (code, ...args) => (0, eval)(`(${code})`)(own, ...args),
  };
  (notes.opened ??= []).push({ key, seed, signal, store });
  if (notes.failure) throw notes.failure;
  return notes.gate ? notes.gate.then(() => viewModel) : viewModel;
}
