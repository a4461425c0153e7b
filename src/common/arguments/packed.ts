// What the engine's own copy would spoil crosses as a plain object of fields, and is made again on arrival.
import { isObject, isString, listOf, objectOf, optional } from '../checks/shapes.js';
import { blankError, fillError } from './errors.js';
import { replaceDeep } from './replace-deep.js';

export interface Packed {
  /** This object stands wherever the value stood. */
  fields: Record<string, unknown>;
  /** The name of an error's built-in class. */
  errorKind: string;
}

export const arePacked = /* @__PURE__ */ optional(
  /* @__PURE__ */ listOf(/* @__PURE__ */ objectOf({ fields: isObject, errorKind: isString })),
);

/** Puts the real values in place of the packed ones, at any depth of `args`. */
export function unpackValues(args: unknown, packed: Packed[] | undefined): void {
  if (!packed) return;
  const errors = new Map<unknown, Error>(
    packed.map(({ fields, errorKind }) => [fields, blankError(errorKind, fields)]),
  );
  replaceDeep([args, ...errors.keys()], errors);
  for (const { fields, errorKind } of packed) fillError(errors.get(fields)!, errorKind, fields);
}
