import type { State } from '../model/state.js';

export interface View {
  root: HTMLElement;
  render(state: State): void;
  dispose(): void;
}
