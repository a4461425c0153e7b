/** State that can be read at once, and followed. A zustand or Redux store is one too. */
export interface Readable<State> {
  getState(): State;
  /** Calls `listener` after the state has changed, until the returned function is called. */
  subscribe(listener: () => void): () => void;
  /** What a server renders, and a page hydrates with. */
  getInitialState?(): State;
}
