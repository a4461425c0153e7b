/** A name that no other thread will choose. It avoids `Math.random`, which screenshot tests fix. */
export function randomId(): string {
  // An AudioWorklet has no `crypto`.
  if (typeof crypto === 'undefined') return String(Math.random());
  return crypto.getRandomValues(new Uint32Array(2)).join('-');
}
