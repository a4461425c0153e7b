import { tagOf } from '../checks/shapes.js';
import { isShareable } from './kinds.js';

type View = ArrayBufferView & { length?: number };
type ViewClass = new (buffer: object, byteOffset: number, length: number) => object;

/**
 * Copies a built-in value where there is no `structuredClone`, as in an AudioWorklet. It returns
 * nothing for a kind that it does not know. `copyBuffer` lets views of one buffer share its copy.
 */
export function cloneByHand(value: object, copyBuffer: (buffer: object) => object): object | undefined {
  const tag = tagOf(value);
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, byteLength, length = byteLength } = value as View;
    const View = (globalThis as Record<string, unknown>)[tag] as ViewClass;
    return new View(copyBuffer(buffer), byteOffset, length);
  }
  if (tag === 'ArrayBuffer') return (value as ArrayBuffer).slice(0);
  if (tag === 'RegExp') return new RegExp(value as RegExp);
  if (['Boolean', 'Number', 'String', 'BigInt'].includes(tag)) return Object(value.valueOf()) as object;
  return isShareable(value) ? value : undefined;
}

/** Detaches the buffers among `transferables`, where the engine can. Returns the rest, which have yet to move. */
export function detachByHand(transferables: object[]): object[] {
  const isBuffer = (value: object): boolean => tagOf(value) === 'ArrayBuffer';
  for (const buffer of transferables.filter(isBuffer))
    (buffer as { transfer?(length: 0): void }).transfer?.(0);
  return transferables.filter((value) => !isBuffer(value));
}
