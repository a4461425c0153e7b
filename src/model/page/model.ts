import { isReserved } from '../../common/contract/contract.js';
import type { Report } from '../../common/errors/reporting.js';
import { BINDABLE, type Bindable, type Renderer } from '../../common/state/bindable.js';
import type { Listeners } from '../../common/state/listeners.js';
import type { Readable } from '../../common/state/readable.js';
import type { Model } from './api.js';
import type { Callee, Caller } from './calls/caller.js';
import type { Mirror } from './state/mirror.js';

export type AnyModel = Model<unknown, unknown>;

/** What stands behind a `Model`: a plain model, or an instance of a family. */
export interface Backing extends Callee {
  readonly mirror: Mirror;
  /** Whether the mirror's listeners hear of a new state only together with its status. */
  readonly isOpening?: boolean;
  noteRemoval: Bindable['noteRemoval'];
  ready(): Promise<void>;
  retry(): void;
  /** Tells the backing that its mirror has a new state from the worker. */
  noteState(): void;
  /** The worker could not send its state. */
  noteStateFailed(error: Error): void;
}

export interface ModelParts {
  call: Caller;
  /** These listeners run before each call. They may make calls of their own, which then come first. */
  beforeCall: Listeners;
  report: Report;
  addRenderer(mirror: Mirror, renderer: Renderer): () => void;
  /** The first use of any model starts the worker. */
  startIfIdle(): void;
  /** A server has no worker to start, unless a test has put view-models in its place. */
  hasWorker(): boolean;
}

// Stores wrap plain objects and leave a class's instances alone.
class MethodTable {}

function callsOf(call: (method: string, args: unknown[]) => Promise<unknown>): object {
  const methods = new Map<string, unknown>();
  return new Proxy(Object.freeze(new MethodTable()), {
    get(target, method) {
      if (typeof method === 'symbol' || isReserved(method)) return Reflect.get(target, method) as unknown;
      if (!methods.has(method)) methods.set(method, (...args: unknown[]) => call(method, args));
      return methods.get(method);
    },
  });
}

/** The public face of a model or an instance. */
export function createModel(backing: Backing, parts: ModelParts): AnyModel {
  const { call, beforeCall, report, addRenderer, startIfIdle, hasWorker } = parts;
  const { mirror } = backing;

  function holding(subscribe: Readable<unknown>['subscribe']): Readable<unknown>['subscribe'] {
    return (listener) => {
      const unsubscribe = subscribe(listener);
      startIfIdle();
      const release = backing.hold('subscribers');
      mirror.warnOfStore();
      return () => {
        unsubscribe();
        release();
      };
    };
  }

  function followStatus(listener: () => void): () => void {
    const unsubscribe = mirror.status.readable.subscribe(listener);
    mirror.statusFollowers.add(unsubscribe);
    return () => {
      mirror.statusFollowers.delete(unsubscribe);
      unsubscribe();
    };
  }

  const model: AnyModel & { [BINDABLE]: Bindable } = {
    call: callsOf((method, args) => {
      startIfIdle();
      if (beforeCall.size) beforeCall.notify();
      return call(backing, method, args);
    }),
    status: { ...mirror.status.readable, subscribe: holding(followStatus) },
    getState: () => mirror.state,
    getInitialState: () => mirror.initialState,
    subscribe: holding((listener) => mirror.listeners.add(listener)),
    ready() {
      startIfIdle();
      return backing.ready();
    },
    retry: () => backing.retry(),
    [BINDABLE]: {
      follow: (listener) => (hasWorker() ? model.subscribe(listener) : mirror.listeners.add(listener)),
      addRenderer: (renderer) => addRenderer(mirror, renderer),
      noteRemoval: () => backing.noteRemoval(),
      status: mirror.status.readable,
      hasState: () => !!mirror.latest,
      stateFailure: () => (mirror.status.state.error === mirror.stateError ? mirror.stateError : undefined),
      owner: () => mirror.owner,
      beforeCall: (listener) => beforeCall.add(listener),
      report,
    },
  };
  return model;
}

/** Another face of a model, with an initial state of its own. */
export function withInitialState(model: AnyModel, mirror: Mirror, getInitialState: () => unknown): AnyModel {
  return { ...model, getInitialState, getState: () => (mirror.latest ? mirror.state : getInitialState()) };
}
