const nested = (n) => ({ id: n, label: 'item', at: { x: n % 640, y: 1.5 } });

/** For each kind of work, the second argument of command `n`, and a check that it arrived whole. */
export const payloads = {
  primitives: { make: () => 'item', isWhole: (value) => value === 'item' },
  nested: { make: nested, isWhole: (value, n) => value.id === n && value.at.y === 1.5 },
  dated: {
    make: (n) => ({ id: n, label: 'item', at: new Date(n) }),
    isWhole: (value, n) => value.id === n && value.at.getTime() === n,
  },
  buffer: {
    make: () => new Uint8Array(32 << 20).fill(1).buffer,
    isWhole: (value) => value.byteLength === 32 << 20,
  },
};
