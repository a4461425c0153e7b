export function areEqualBytes(first: Uint8Array, second: Uint8Array): boolean {
  if (first.length !== second.length) return false;
  for (let at = 0; at < first.length; at++) {
    if (first[at] !== second[at]) return false;
  }
  return true;
}
