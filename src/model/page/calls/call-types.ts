// The types of a view-model's methods, as the page calls them.
import type { Reserved } from '../../../common/contract/contract.js';
import type { MirroredMember, StrippedWithin } from '../state/state-types.js';

type AnyFunction = (...args: never) => unknown;

/** `true` if there is a function in `T`. As for a contract, it looks into arrays and object literal types only. */
type HoldsFunction<T, Depth extends 0[] = []> = Depth['length'] extends 6
  ? never
  : 0 extends 1 & T
    ? never
    : T extends AnyFunction
      ? true
      : T extends readonly (infer Item)[]
        ? HoldsFunction<Item, [...Depth, 0]>
        : T extends Record<string, unknown>
          ? HoldsFunction<T[keyof T], [...Depth, 0]>
          : never;

/** The worker always gets a promise, so the page may answer with or without one. */
type PassedFunction<Args extends unknown[], Result> = [Result] extends [void]
  ? (...args: Args) => void
  : Promise<Awaited<Result>> extends Result
    ? [Awaited<Result>] extends [void]
      ? (...args: Args) => unknown
      : (...args: Args) => Awaited<Result> | PromiseLike<Awaited<Result>>
    : 'This function runs on the page, so the method must declare it to return void or a promise';

/** What the page passes for a parameter of type `T`. */
type Passed<T> = [HoldsFunction<T>] extends [never]
  ? T
  : T extends (...args: infer Args) => infer Result
    ? PassedFunction<Args, Result>
    : T extends readonly unknown[] | Record<string, unknown>
      ? { [Key in keyof T]: Passed<T[Key]> }
      : T;

/** A row of the view-model's own state may be handed back, though the page's type of that row lacks its functions. */
type HandedBack<T, ViewModel> = ViewModel extends { readonly store: { getState(): infer State } }
  ? T extends StrippedWithin<State>
    ? MirroredMember<T>
    : never
  : never;

/** What the page gets for a result of type `T`. */
type Received<T> = 0 extends 1 & T
  ? T
  : T extends ReadableStream | FileSystemHandle
    ? T
    : T extends AsyncIterable<infer Item>
      ? AsyncIterableIterator<Item>
      : T;

type MethodName<ViewModel> = {
  [Name in keyof ViewModel]-?: ViewModel[Name] extends AnyFunction ? Name : never;
}[keyof ViewModel];

/** The methods of a view-model, each returning a promise. */
export type Calls<ViewModel> = {
  readonly [Name in Exclude<MethodName<ViewModel>, Reserved | 'store'>]: ViewModel[Name] extends (
    ...args: infer Args
  ) => infer Result
    ? (
        ...args: { [Index in keyof Args]: Passed<Args[Index]> | HandedBack<Args[Index], ViewModel> }
      ) => Promise<Received<Awaited<Result>>>
    : never;
};
