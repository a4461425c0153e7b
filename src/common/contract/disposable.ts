import type { Disposes } from './dispatcher.js';

/** An object with `end` under `name`, and under `Symbol.dispose` where the engine has it. */
export function disposable<Name extends string>(
  name: Name,
  end: () => void,
): Record<Name, () => void> & Disposes {
  const key = (Symbol as { dispose?: symbol }).dispose ?? name;
  return { [name]: end, [key]: end } as Record<Name, () => void> & Disposes;
}
