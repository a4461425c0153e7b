import { isFunction, isObject } from './shapes.js';

/** Something with events, by its shape, so that it needs neither the DOM's types nor a worker's. */
export interface EventSource {
  addEventListener(type: string, listener: (event: unknown) => void): void;
  removeEventListener(type: string, listener: (event: unknown) => void): void;
}

/** A `Worker`, a `MessagePort` or a dedicated worker's `self`. */
export interface Port extends EventSource {
  postMessage(message: unknown, transfer: never[]): void;
  start?(): void;
}

/** A window has `postMessage` too, but it would post to itself and listen to any origin. */
export function isPort(value: unknown): value is Port {
  return (
    isObject(value) &&
    value.window !== value &&
    isFunction(value.postMessage) &&
    isFunction(value.addEventListener)
  );
}
