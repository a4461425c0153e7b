// The type of a state as the page gets it: without its functions.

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
          ? HasFunction<ItemOf<T>, [...Depth, 0]>
          : never;

type DataKey<T, Key extends keyof T> = 0 extends 1 & T[Key]
  ? Key
  : [T[Key]] extends [null | undefined]
    ? Key
    : NonNullable<T[Key]> extends AnyFunction
      ? never
      : Key;

/** A type with no functions in it stays as it is, with its name. */
export type Mirrored<T> = [HasFunction<T>] extends [never]
  ? T
  : T extends AnyFunction
    ? undefined
    : T extends ReadonlyMap<infer Key, infer Value>
      ? Map<Key, Mirrored<Value>>
      : T extends ReadonlySet<infer Item>
        ? Set<Mirrored<Item>>
        : T extends readonly unknown[]
          ? { [Index in keyof T]: Mirrored<T[Index]> }
          : T extends Leaf
            ? T
            : { [Key in keyof T as DataKey<T, Key>]: Mirrored<T[Key]> };
