const className = (value) => Object.getPrototypeOf(value)?.constructor.name ?? 'Object';

/** A state as a list of texts, with a number for each object. Equal lists mean equal values, order and sharing. */
export function shapeOf(state, membersOf = Object.entries) {
  const numbers = new Map();
  function nameOf(value) {
    if (typeof value !== 'object' || !value) return `${typeof value} ${Object.is(value, -0) ? '-0' : value}`;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return `#${numbers.get(value)}`;
  }
  const lines = [nameOf(state)];
  for (const [value] of numbers) {
    const isCollection = value instanceof Map || value instanceof Set;
    const entries =
      value instanceof Date ? [[+value]] : isCollection ? [...value.entries()] : membersOf(value);
    const kind = `${Object.prototype.toString.call(value)} ${className(value)} ${Array.isArray(value) && value.length}`;
    lines.push(`${kind} ${entries.flat().map(nameOf)}`);
  }
  return lines;
}
