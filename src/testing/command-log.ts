import { type Feature, nameOf } from '../common/contract/feature.js';
import type { RelayEvent } from '../page/index.js';

/** One command of the contract `T`. Testing `method` narrows `args`. */
export type RecordedCommand<T = unknown> = unknown extends T
  ? { feature: string; method: string; args: unknown[] }
  : {
      [Method in keyof T]-?: {
        /** The feature's name. */
        feature: string;
        method: Method;
        args: T[Method] extends ((...args: infer Args) => unknown) | undefined ? Args : never;
      };
    }[keyof T];

export interface CommandList {
  /** The commands dispatched so far, of one feature or else of all, in order, whatever became of them. */
  commands<T = unknown>(feature?: Feature<T>): RecordedCommand<T>[];
}

/** Keeps the commands that a relay's events tell of, by id. */
export class CommandLog {
  readonly byId = new Map<number, RecordedCommand>();

  note(event: RelayEvent): void {
    if (event.type !== 'dispatch') return;
    this.byId.set(event.id, { feature: event.feature, method: event.method, args: [...event.args] });
  }

  readonly commands: CommandList['commands'] = (feature) => {
    const name = feature && nameOf(feature);
    // Within one batch, a worker's commands are announced feature by feature.
    const inOrder = [...this.byId].sort(([a], [b]) => a - b).map(([, command]) => command);
    return inOrder.filter((command) => !name || command.feature === name) as never;
  };
}
