// What the engine's own copy would spoil crosses as a plain object of fields, and is made again on arrival.
import { isObject, isString, listOf, objectOf, optional } from '../checks/shapes.js';
import { KRelayError } from '../errors/error.js';
import { type Declaration, declarationsByName } from './classes.js';
import { blankError, fillError } from './errors.js';
import { createReplacer } from './replace-deep.js';

/** The one field of an instance that has been converted. An error's path shows it. */
export const DATA = 'toData()';

/** With neither an `errorKind` nor a `className`, it is a box around its field `value`. */
export interface Packed {
  /** This object stands wherever the value stood. */
  fields: Record<string, unknown>;
  /** The name of an error's built-in class. */
  errorKind?: string | undefined;
  /** The name under which its class is declared. */
  className?: string | undefined;
}

export const arePacked = /* @__PURE__ */ optional(
  /* @__PURE__ */ listOf(
    /* @__PURE__ */ objectOf({
      fields: isObject,
      errorKind: /* @__PURE__ */ optional(isString),
      className: /* @__PURE__ */ optional(isString),
    }),
  ),
);

function cannotReceive(className: string, problem: string, cause: unknown): KRelayError {
  return new KRelayError('unsendable', `Cannot receive an instance of "${className}": ${problem}`, { cause });
}

/** A name from the other thread reaches only a class that this thread has declared in the same way. */
export function findDeclaration(className: string, isConverted: boolean, cause?: unknown): Declaration {
  const declaration = declarationsByName.get(className);
  if (declaration && !!declaration.conversion === isConverted) return declaration;
  const problem = declaration ? 'has declared that class in another way' : 'has not declared that class';
  const remedy = `Import the file with defineClass('${className}', …) on both threads.`;
  throw cannotReceive(className, `this thread ${problem}. ${remedy}`, cause);
}

function convertBack({ name, conversion }: Declaration, data: unknown): object {
  let instance: unknown;
  try {
    instance = conversion!.fromData(data);
  } catch (cause) {
    throw cannotReceive(name, `its fromData has thrown. ${String(cause)}`, cause);
  }
  if (isObject(instance)) return instance;
  throw cannotReceive(name, 'its fromData has returned no instance.', undefined);
}

/** Given an object that has arrived and the value that was made of it, returns what the app gets. */
export type Substitute = (arrived: object, made: object) => object;

/**
 * Makes a function that gives a value that has arrived, with the real values in place of the packed ones. That function
 * throws if an instance cannot be made, and can then be called again.
 */
export function createUnpacker(packed: Packed[] = [], substitute?: Substitute): (value: unknown) => unknown {
  const byFields = new Map<object, Packed>(packed.map((each) => [each.fields, each]));
  const madeOf = new Map<object, object>();
  // An error may be its own cause, so it is there before its fields are.
  for (const { fields, errorKind } of packed) {
    if (errorKind !== undefined) madeOf.set(fields, blankError(errorKind, fields));
  }

  function make(arrived: object): void {
    if (!byFields.has(arrived)) return;
    const { fields, errorKind, className } = byFields.get(arrived)!;
    const error = madeOf.get(fields);
    if (error) fillError(error, errorKind!, fields);
    if (!error && className === undefined) madeOf.set(fields, fields.value as object);
    if (className === undefined) return;
    const declaration = findDeclaration(className, DATA in fields, error);
    if (declaration.conversion) madeOf.set(fields, convertBack(declaration, fields[DATA]));
    else Object.setPrototypeOf(error ?? fields, declaration.prototype);
  }

  function replacementOf(arrived: object): object {
    const made = madeOf.get(arrived) ?? arrived;
    return substitute ? substitute(arrived, made) : made;
  }

  return createReplacer(replacementOf, make);
}

/** Puts the real values in place of the packed ones, at any depth of `args`. Throws if an instance cannot be made. */
export function unpackValues(args: unknown, packed: Packed[] | undefined, substitute?: Substitute): void {
  if (packed || substitute) createUnpacker(packed, substitute)(args);
}
