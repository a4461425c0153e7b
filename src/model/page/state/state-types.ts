// The type of a state as the page gets it: without its functions, but with the methods of its instances.

/** Platform objects, whose methods come with them. */
type Leaf =
  | Date
  | RegExp
  | Error
  | ArrayBufferView
  | Blob
  | ImageBitmap
  | FileSystemHandle
  | DOMRectReadOnly
  | DOMPointReadOnly
  | DOMMatrixReadOnly
  | { readonly [Symbol.toStringTag]: string };

type AnyFunction = (...args: never) => unknown;

type ReturnsValue<Member> = Member extends (...args: never) => infer Result
  ? [Awaited<Result>] extends [void]
    ? never
    : true
  : never;

/**
 * The compiler cannot see `defineClass`, or tell a class from an interface. So a type counts as that of an instance if it
 * has a private member, or a method that returns a value. A store's actions return nothing.
 */
type IsInstance<T> = T extends
  | Record<string, unknown>
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | AnyFunction
  ? false
  : Pick<T, keyof T> extends T
    ? true extends ReturnsValue<T[keyof T]>
      ? true
      : false
    : true;

type ItemOf<T> =
  T extends ReadonlyMap<unknown, infer Value>
    ? Value
    : T extends ReadonlySet<infer Item> | readonly (infer Item)[]
      ? Item
      : T extends Leaf
        ? never
        : T[keyof T];

/** `true` if there is a function in `T`, a few levels deep. */
type HasFunction<T, Depth extends 0[] = []> = Depth['length'] extends 6
  ? never
  : 0 extends 1 & T
    ? never
    : T extends AnyFunction
      ? true
      : T extends string | number | boolean | bigint
        ? never
        : T extends object
          ? [Depth, IsInstance<T>] extends [[0, ...0[]], true]
            ? never
            : HasFunction<ItemOf<T>, [...Depth, 0]>
          : never;

type DataKey<T, Key extends keyof T> = 0 extends 1 & T[Key]
  ? Key
  : [T[Key]] extends [null | undefined]
    ? Key
    : NonNullable<T[Key]> extends AnyFunction
      ? never
      : Key;

/** A value within a state. */
export type MirroredMember<T> = 0 extends 1 & T
  ? T
  : T extends object
    ? IsInstance<T> extends true
      ? T
      : Mirrored<T>
    : T;

/** The types within a state that the page gets without their functions, a few levels deep. */
export type StrippedWithin<T, Depth extends 0[] = []> = Depth['length'] extends 6
  ? never
  : T extends AnyFunction
    ? never
    : [HasFunction<T>] extends [never]
      ? never
      : T | StrippedWithin<ItemOf<T>, [...Depth, 0]>;

/** A type with no functions in it stays as it is, with its name. The top of a state never keeps a function. */
export type Mirrored<T> = [HasFunction<T>] extends [never]
  ? T
  : T extends AnyFunction
    ? undefined
    : T extends ReadonlyMap<infer Key, infer Value>
      ? Map<Key, MirroredMember<Value>>
      : T extends ReadonlySet<infer Item>
        ? Set<MirroredMember<Item>>
        : T extends readonly unknown[]
          ? { [Index in keyof T]: MirroredMember<T[Index]> }
          : T extends Leaf
            ? T
            : { [Key in keyof T as DataKey<T, Key>]: MirroredMember<T[Key]> };
