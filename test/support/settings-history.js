// The plain model of settings: one map, and one write at a time. It judges what real copies have done.
//
// A history lists the writes that resolved. Each has its `copy`, `kind`, `key` and `id`, and the times at which it was
// `made` and `settled`. An update also has its `source` key, and what it last `read` there.

export const updatedValue = (id, read) => `${id}(${read})`;

function applied(values, { kind, key, id, source, read }) {
  if (kind === 'clear' || kind === 'delete') return {};
  if (kind === 'remove') return { ...values, [key]: undefined };
  // A value that is too large resolves if a later write of the same commit replaces it.
  if (kind === 'set' || kind === 'tooLarge') return { ...values, [key]: id };
  return values[source] === read ? { ...values, [key]: updatedValue(id, read) } : undefined;
}

const keysOf = ({ key, source }) => (source ? [key, source] : [key]);

function shareKey(a, b) {
  return a.kind === 'clear' || b.kind === 'clear' || keysOf(a).some((key) => keysOf(b).includes(key));
}

/** A copy keeps its order, but for the promise that writes of other keys do not wait for an update that is losing. */
function mustPrecede(earlier, later) {
  if (earlier.settled < later.made) return true;
  if (earlier.copy !== later.copy || earlier.made >= later.made) return false;
  return shareKey(earlier, later) || !(later.passedLoser <= earlier.made);
}

const textOf = (values) =>
  JSON.stringify(
    Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .sort(),
  );

/** Whether the writes give `stored` in some order that keeps each copy's own, with each update's read. */
export function canExplain(history, stored) {
  const deletions = history.filter(({ kind }) => kind === 'delete');
  // A deletion empties the database and then deletes it. It also drops what is on its way there.
  const steps = [...history, ...deletions.map((deletion) => ({ ...deletion }))];
  const mayBeDropped = (write) =>
    write.kind !== 'delete' &&
    deletions.some(({ made, settled }) => write.made < settled && made < write.settled);
  const deadEnds = new Set();

  function search(left, values) {
    if (!left.length) return textOf(values) === textOf(stored);
    const position = `${left.map((step) => steps.indexOf(step))} ${textOf(values)}`;
    if (deadEnds.has(position)) return false;
    deadEnds.add(position);
    return left.some((step) => {
      if (left.some((other) => mustPrecede(other, step))) return false;
      const rest = left.filter((other) => other !== step);
      const next = applied(values, step);
      if (next && search(rest, next)) return true;
      // Only a deletion that is still to come can have dropped it.
      return mayBeDropped(step) && rest.some(({ kind }) => kind === 'delete') && search(rest, values);
    });
  }
  return search(steps, {});
}
