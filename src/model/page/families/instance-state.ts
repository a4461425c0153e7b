import type { StatusState } from '../../../common/state/status.js';

/** All that the page knows of how far an instance has come. The architecture page draws these states. */
export type InstanceState =
  | { readonly name: 'ended' }
  /** The instance waits for its factory, in this worker or the next. */
  | { readonly name: 'opening'; readonly number: number; readonly isOutdated: boolean }
  /**
   * The instance waits for its factory again, and the calls that are under way may be the old view-model's. With `keepsScreen`,
   * a screen goes on showing the old state.
   */
  | { readonly name: 'reloading'; readonly number: number; readonly keepsScreen: boolean }
  | { readonly name: 'open'; readonly number: number }
  /** The view-model takes calls, but its latest state could not be sent. */
  | {
      readonly name: 'stateless';
      readonly number: number;
      readonly isOutdated: boolean;
      readonly error: Error;
    }
  /** The instance could not be opened. */
  | { readonly name: 'failed'; readonly number: number; readonly isOutdated: boolean; readonly error: Error }
  /** The instance's host has no worker. */
  | {
      readonly name: 'stranded';
      readonly number: number;
      readonly isOutdated: boolean;
      readonly host: StatusState;
    };

export function statusOf(state: InstanceState): StatusState<Error> {
  switch (state.name) {
    case 'ended':
      return { status: 'idle' };
    case 'opening':
      return { status: 'starting' };
    case 'reloading':
      return { status: state.keepsScreen ? 'ready' : 'starting' };
    case 'open':
      return { status: 'ready' };
    case 'stateless':
    case 'failed':
      return { status: 'failed', error: state.error };
    case 'stranded':
      return state.host;
  }
}

/** Whether the worker has said that what the instance shows is out of date. */
export function isOutdated(state: InstanceState): boolean {
  return state.name === 'reloading' || ('isOutdated' in state && state.isOutdated);
}

export const isOpening = ({ name }: InstanceState): boolean => name === 'opening' || name === 'reloading';

/** Whether the instance has failed by itself, and not with its host. */
export const hasFailed = ({ name }: InstanceState): boolean => name === 'failed' || name === 'stateless';
