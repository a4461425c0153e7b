import { isReserved } from '../../common/contract/contract.js';
import { BINDABLE, type Bindable } from '../../common/state/bindable.js';
import type { Readable } from '../../common/state/readable.js';
import type { Target } from '../common/protocol.js';
import type { Model } from './api.js';
import type { Mirror } from './state/mirror.js';

export type AnyModel = Model<unknown, unknown>;

/** What stands behind a `Model`: the one model of a name, or an instance of a family. */
export interface Backing {
  readonly mirror: Mirror;
  /** The name of its model or family. */
  readonly name: string;
  /** Starts what has to run, and keeps it so until the returned function is called. */
  hold(kind: 'subscribers' | 'calls'): () => void;
  noteRemoval: Bindable['noteRemoval'];
  ready(): Promise<void>;
  /** Where a call has to go now. It throws if the call cannot be made. */
  target(): Target;
  retry(): void;
}

/** A host, as its models see it. */
export interface ModelsHost {
  addRenderer: Bindable['addRenderer'];
  call(backing: Backing, method: string, args: unknown[]): Promise<unknown>;
}

// Stores wrap plain objects and leave a class's instances alone.
class Calls {}

function callsOf(call: (method: string, args: unknown[]) => Promise<unknown>): object {
  const methods = new Map<string, unknown>();
  return new Proxy(Object.freeze(new Calls()), {
    get(target, method) {
      if (typeof method === 'symbol' || isReserved(method)) return Reflect.get(target, method) as unknown;
      if (!methods.has(method)) methods.set(method, (...args: unknown[]) => call(method, args));
      return methods.get(method);
    },
  });
}

/** The public face of a model or an instance. */
export function createModel(host: ModelsHost, backing: Backing): AnyModel {
  const { mirror } = backing;

  function holding(subscribe: Readable<unknown>['subscribe']): Readable<unknown>['subscribe'] {
    return (listener) => {
      const unsubscribe = subscribe(listener);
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
    call: callsOf((method, args) => host.call(backing, method, args)),
    status: { ...mirror.status.readable, subscribe: holding(followStatus) },
    getState: () => mirror.state,
    getInitialState: () => mirror.initialState,
    subscribe: holding((listener) => mirror.listeners.add(listener)),
    ready: () => backing.ready(),
    retry: () => backing.retry(),
    [BINDABLE]: {
      addRenderer: host.addRenderer,
      noteRemoval: () => backing.noteRemoval(),
      status: mirror.status.readable,
      hasState: () => !!mirror.latest,
      owner: () => mirror.owner,
    },
  };
  return model;
}

/** Another face of a model, with an initial state of its own. */
export function withInitialState(model: AnyModel, mirror: Mirror, getInitialState: () => unknown): AnyModel {
  return { ...model, getInitialState, getState: () => (mirror.latest ? mirror.state : getInitialState()) };
}
