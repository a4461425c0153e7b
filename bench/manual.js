// The figures that the manual shows. The benchmark prints all the others.

/** For the first heading of each table, which of its rows. */
const SHOWN = {
  "A page's first burst": /^Two primitives|^A nested object|^Longest frame gap/,
  'Single commands': /^Frames until painted|^The worker's processor|^A round trip/,
  'View-models, beside Comlink that returns the whole state':
    /^An empty call|new rows|pairs|^One edit|\(array\)|^From `reset/,
  "Long work, beside Comlink's proxies": /^100,000 uses|^A stream of/,
  'Large stores and backlogs': /a drag|^From Cancel/,
  Settings: /idb-keyval/,
  '100,000 rows in the worker': /./,
  'Under load, ms': /flood of progress with|streams/,
  "The page's longest task, ms": /each with an array|pairs|in an array/,
  Starting: /first rows|an edit/,
  "10,000 rows: time, × Comlink's": /./,
};

/** Each table is a `head` and `rows`, whose first cells are their labels. */
export function tablesForManual(tables) {
  return Object.entries(SHOWN).map(([heading, pattern]) => {
    const { head, rows } = tables.find(({ head }) => head[0] === heading);
    return { head, rows: rows.filter(([label]) => pattern.test(label)) };
  });
}
