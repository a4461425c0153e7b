// What is measured of an app's start, and what each figure is held against.
const WAYS = ['plugin', 'plain'];

/** Each app, and the share of the time without the plugin that it may take with it. */
const APPS = { tracker: ['The issue tracker', 1], library: ['A large shared library', 0.9] };

export const START_MEASUREMENTS = [
  ...Object.keys(APPS).flatMap((app) =>
    WAYS.map((way) => [`start ${app}, ${way}`, ['firstRows', { app, way }]]),
  ),
  ...WAYS.map((way) => [`start edit, ${way}`, ['edit', { way }]]),
];

const bothWays = (name, figure) => WAYS.map((way) => (median) => median(`start ${name}, ${way}`, figure));

function ratioOf(name) {
  const [plugin, plain] = bothWays(name, 'ms');
  return (median) => plugin(median) / plain(median);
}

export const START_TABLE = {
  head: ['Starting', 'With the Vite plugin', 'Without'],
  rows: [
    ...Object.entries(APPS).flatMap(([app, [label]]) => [
      { label: `${label}: first rows on a slow line, ms`, cells: bothWays(app, 'ms') },
      { label: `${label}: kB sent by then`, cells: bothWays(app, 'kB') },
      { label: `${label}: modules that were sent twice`, cells: bothWays(app, 'repeats') },
    ]),
    {
      label: "In development, an edit of the tracker's worker shows after, ms",
      cells: bothWays('edit', 'ms'),
    },
  ],
};

export const START_TARGETS = [
  ...Object.entries(APPS).flatMap(([app, [label, share]]) => [
    [`${label}: first rows with the plugin, × without`, ratioOf(app), '≤', share],
    [`${label}: modules that were sent twice with the plugin`, bothWays(app, 'repeats')[0], '≤', 0],
  ]),
  ['An edit with the plugin: time, × a reload', ratioOf('edit'), '≤', 0.333],
];
