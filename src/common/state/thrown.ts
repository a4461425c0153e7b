/** Stands in a state for a member whose getter has thrown. */
export class Thrown {
  readonly error: unknown;

  constructor(error: unknown) {
    this.error = error;
  }

  /** Gives an object the member, which throws when it is read. */
  defineOn(holder: object, key: string, enumerable: boolean): void {
    const get = (): never => {
      throw this.error;
    };
    Object.defineProperty(holder, key, { get, enumerable, configurable: true });
  }
}

export function readMember(holder: object, key: string): unknown {
  try {
    return (holder as Record<string, unknown>)[key];
  } catch (error) {
    return new Thrown(error);
  }
}
