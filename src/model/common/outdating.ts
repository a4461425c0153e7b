/** One call of a family's `reload` or `reset`. */
export interface Outdating {
  /** It counts those of all families of one worker. */
  revision: number;
  /** The text of a key. With none, it is for all keys. */
  key?: string | undefined;
  isReset: boolean;
}

export const concerns = ({ key }: Outdating, keyText: string | undefined): boolean =>
  key === undefined || key === keyText;
