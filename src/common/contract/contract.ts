/** Names that `await`, `JSON.stringify` and the like look up on any object. */
export type Reserved = 'then' | 'toJSON' | keyof typeof Object.prototype | `__${string}` | symbol;

/**
 * Whether `T` holds a callback that returns a value. It looks into arrays and object literal types, a few
 * levels deep, but not into interfaces: those cannot be told from `Date` or `Blob`, whose methods do return.
 */
type ExpectsAnswer<T, Depth extends 0[] = []> = Depth['length'] extends 6
  ? never
  : 0 extends 1 & T
    ? never
    : T extends (...args: never) => infer Result
      ? [Result] extends [void]
        ? never
        : true
      : T extends readonly (infer Item)[]
        ? ExpectsAnswer<Item, [...Depth, 0]>
        : T extends Record<string, unknown>
          ? ExpectsAnswer<T[keyof T], [...Depth, 0]>
          : never;

type OneWay<Method> = Method extends (...args: infer Args) => unknown
  ? [ExpectsAnswer<Method | Args[number]>] extends [never]
    ? unknown
    : 'Commands and their callbacks must return void'
  : Method extends undefined
    ? never
    : 'A contract has only methods';

/** What `defineFeature` accepts: only methods, none of which, nor any of their callbacks, returns a value. */
export type Contract<T> = {
  [Name in keyof T]: Name extends Reserved ? 'This name cannot be a command' : OneWay<T[Name]>;
};

type Handler<Method> = Method extends (...args: infer Args) => unknown ? (...args: Args) => unknown : Method;

/** What handles a contract's commands. Its methods may be `async`; their parameters are checked strictly. */
export type Implementation<T> = { [Name in keyof T]: Handler<T[Name]> };

/** The run-time twin of `Reserved`. The prefix also covers the flags that Vue looks for. */
export function isReserved(name: string): boolean {
  return name in Object.prototype || name === 'then' || name === 'toJSON' || name.startsWith('__');
}
