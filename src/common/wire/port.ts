import { isFunction, isObject } from '../checks/shapes.js';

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

/** Ends the error about an endpoint that is no port. */
export const USE_A_CHANNEL =
  'For anything else, such as a service worker or a frame, post it one end of a MessageChannel and connect the other';

/** A window and a service worker have `postMessage` too, but their answers arrive somewhere else. */
export function isPort(value: unknown): value is Port {
  return (
    isObject(value) &&
    value.window !== value &&
    !('scriptURL' in value) &&
    isFunction(value.postMessage) &&
    isFunction(value.addEventListener)
  );
}

/** The port of a `SharedWorker`, or else the endpoint itself. A window of another origin would throw if asked. */
export function portOf(endpoint: unknown): unknown {
  return isObject(endpoint) && endpoint.window !== endpoint ? (endpoint.port ?? endpoint) : endpoint;
}

/** Whether a port is a `Worker`, which lives and dies with its page. */
export const isOwnWorker = (port: Port): boolean => 'terminate' in port && isFunction(port.terminate);
