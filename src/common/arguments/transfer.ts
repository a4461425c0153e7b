import { demand } from '../errors/error.js';
import { isObject } from '../checks/shapes.js';

export const transferMarks = /* @__PURE__ */ new WeakMap<object, object[]>();

/**
 * Marks `transferables` to move, not be copied, the next time `value` is sent, at any depth of an argument.
 * They are detached at the call.
 *
 * @example
 * canvas.draw({ frame: transfer(pixels, [pixels.buffer]) });
 */
export function transfer<T extends object>(value: T, transferables: object[]): T {
  demand(isObject(value) && Array.isArray(transferables), 'What transfer() takes', 'an object and an array');
  transferMarks.set(value, transferables);
  return value;
}
