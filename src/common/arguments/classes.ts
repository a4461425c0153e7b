import { checkOptions, FUNCTION } from '../checks/options.js';
import { isFunction, isObject } from '../checks/shapes.js';
import { demand, demandName } from '../errors/error.js';

interface Conversion<Instance, Data> {
  /** Gives what crosses in place of an instance. That may be any value that can cross. */
  toData(value: Instance): Data;
  /** Makes the instance again, on the other thread. */
  fromData(data: Data): Instance;
}

/** A class whose instances may cross. */
export interface Declaration {
  readonly name: string;
  readonly prototype: object;
  /** With no conversion, an instance's own fields cross. */
  readonly conversion: Conversion<object, unknown> | undefined;
}

/** The latest declaration of each name. */
export const declarationsByName = /* @__PURE__ */ new Map<string, Declaration>();
/** A class from before a hot reload stays here, so that its instances still cross. */
export const declarationsByPrototype = /* @__PURE__ */ new WeakMap<object, Declaration>();

/** The declaration of the value's own class. The declaration of a base class does not count. */
export const declarationOf = (value: object): Declaration | undefined =>
  declarationsByPrototype.get(Object.getPrototypeOf(value) as object);

/** An error always crosses. So one of an undeclared class arrives as one of its nearest class that is declared by fields. */
export function declarationOfError(error: object): Declaration | undefined {
  const declaration = declarationOf(error);
  if (declaration && !declaration.conversion) return declaration;
  const prototype = Object.getPrototypeOf(error) as object | null;
  return prototype ? declarationOfError(prototype) : undefined;
}

/** The name of the built-in class that a class is or extends, if that keeps data outside an instance's fields. */
export function builtInBaseOf(prototype: object): string | undefined {
  if (prototype instanceof Error) return undefined;
  for (let each = prototype; Object.getPrototypeOf(each); each = Object.getPrototypeOf(each) as object) {
    const name = each.constructor?.name;
    if ((Reflect.get(globalThis, name) as { prototype?: object } | undefined)?.prototype === each)
      return name;
  }
  return undefined;
}

function checkConversion(name: string, prototype: object, conversion: object | undefined): void {
  const what = `The options of defineClass('${name}')`;
  if (conversion === undefined) {
    const base = builtInBaseOf(prototype);
    return demand(!base, what, `{ toData, fromData }, as the data of a ${base} is not in its fields`);
  }
  checkOptions(conversion as Conversion<object, unknown>, { toData: FUNCTION, fromData: FUNCTION });
  const { toData, fromData } = conversion as Partial<Conversion<object, unknown>>;
  demand(toData && fromData, what, 'both toData and fromData, or left out');
}

/**
 * Lets the instances of a class cross threads, and arrive as instances. Put it in a file that both threads import. An
 * instance's own fields cross, and no constructor runs. For a class with private fields, give `toData` and `fromData`.
 *
 * @example
 * defineClass('line', Line);
 * defineClass('decimal', Decimal, { toData: (value) => value.toString(), fromData: (text) => new Decimal(text) });
 */
export function defineClass<Instance extends object, Data>(
  name: string,
  Class: { readonly name: string; readonly prototype: Instance },
  conversion?: Conversion<Instance, Data>,
): void {
  demandName(name, "A class's name");
  const isClass = isFunction(Class) && isObject(Class.prototype) && Object.getPrototypeOf(Class.prototype);
  demand(isClass, 'The second argument of defineClass', 'a class');
  const { prototype } = Class;
  checkConversion(name, prototype, conversion);

  // A hot reload declares the same class again. A class of another name is most likely a clash.
  const earlier = declarationsByName.get(name)?.prototype.constructor.name;
  if (earlier !== undefined && earlier !== prototype.constructor.name) {
    console.warn(
      `[krelay] Each ${earlier} now arrives as a ${Class.name}, as both are declared as "${name}".`,
    );
  }
  const declaration = { name, prototype, conversion } as Declaration;
  declarationsByName.set(name, declaration);
  declarationsByPrototype.set(prototype, declaration);
}
