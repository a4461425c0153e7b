import { isReserved } from '../../common/contract/contract.js';
import { BINDABLE, type Bindable } from '../../common/state/bindable.js';
import type { Readable } from '../../common/state/readable.js';
import type { Target } from '../common/protocol.js';
import type { Model } from './api.js';
import type { Mirror } from './mirror.js';

export type AnyModel = Model<unknown, unknown>;

/** What stands behind a `Model`: the one model of a name, or an instance of a family. */
export interface Backing {
  readonly mirror: Mirror;
  /** The name of its model or family. */
  readonly name: string;
  /** Starts what has to run, and keeps it so until the returned function is called. */
  hold(kind: 'subscribers' | 'calls'): () => void;
  ready(): Promise<void>;
  /** Where a call has to go now. It throws if the call cannot be made. */
  target(): Target;
  retry(): void;
}

/** A host, as its models see it. */
export interface ModelsHost {
  readonly bindable: Bindable;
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

/** The public face of a model or an instance. With `own`, it has an initial state that no other face shares. */
export function createModel(host: ModelsHost, backing: Backing, own?: { initialState: unknown }): AnyModel {
  const { mirror } = backing;
  const getInitialState = (): unknown => (own ? own.initialState : (mirror.seed ?? mirror.initialState));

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
    getState: () => (mirror.latest ? mirror.state : getInitialState()),
    getInitialState,
    subscribe: holding((listener) => mirror.listeners.add(listener)),
    ready: () => backing.ready(),
    retry: () => backing.retry(),
    [BINDABLE]: host.bindable,
  };
  return model;
}
