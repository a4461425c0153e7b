// Rough sizes of values, in bytes. They bound what one message holds, and what a worker keeps.

/** What any value costs, beside its contents. */
export const VALUE_BYTES = 16;
/** A longer string is quicker to clone than to escape and parse. */
const MAX_JSON_STRING = 4096;

/** The size of a primitive that JSON keeps exactly, or 0 for any other value. */
export function jsonBytes(value: unknown): number {
  if (typeof value === 'string') return value.length > MAX_JSON_STRING ? 0 : VALUE_BYTES + value.length;
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0) ? VALUE_BYTES : 0;
  return typeof value === 'boolean' || value === null ? VALUE_BYTES : 0;
}

/** The size of a buffer, a view's whole buffer or an image. Anything else counts as 0. */
export function binaryBytes(value: object): number {
  if (ArrayBuffer.isView(value)) return value.buffer.byteLength;
  const { byteLength, width, height, codedWidth, codedHeight } = value as Record<string, number>;
  const pixels = (width ?? codedWidth)! * (height ?? codedHeight)!;
  return byteLength ?? (4 * pixels || 0);
}
