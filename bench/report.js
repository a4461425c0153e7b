import { LOAD_TABLES } from './load-plan.js';
import { tablesForManual } from './manual.js';
import { CHANGE_TABLE } from './model-plan.js';
import { COMPARISONS, WAYS } from './plan.js';
import { ADAPTER_TABLE } from './scale-plan.js';
import { START_TABLE, START_TARGETS } from './start-plan.js';

const digits = (number) =>
  Math.abs(number) >= 100 || number === 0 ? Math.round(number).toLocaleString('en') : number.toPrecision(3);
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

/** `samples` has, for each measurement, the figures of every round. */
export function report(samples) {
  const sorted = (name, figure) => samples[name]?.map((sample) => sample[figure]).sort((a, b) => a - b) ?? [];
  const median = (name, figure) => sorted(name, figure)[sorted(name, figure).length >> 1];
  const spread = (name, figure) =>
    `${digits(median(name, figure))} (${digits(sorted(name, figure)[0])}–${digits(sorted(name, figure).at(-1))})`;

  const figures = table(
    ['Measurement', 'Median (least–most)'],
    Object.entries(samples).map(([name, [first]]) => [
      name,
      Object.keys(first)
        .map((figure) => `${figure} ${spread(name, figure)}`)
        .join(', '),
    ]),
  );

  const measuredOf = (rows) =>
    rows
      .map(([label, compute, relation, target]) => ({ label, measured: compute(median), relation, target }))
      .filter(({ measured }) => Number.isFinite(measured));

  const changes = CHANGE_TABLE.rows.flatMap(({ label, targets, cells }) =>
    cells.map((cell, column) => [
      `${label}, ${CHANGE_TABLE.columns[column]}: time, × Comlink's`,
      cell,
      '≤',
      targets[column],
    ]),
  );

  const loads = LOAD_TABLES.flatMap(({ head, rows, holdsBoth }) =>
    rows.flatMap(({ label, cells, target }) =>
      cells.map((cell, column) => [
        `${head[0]}: ${label}, ${head[column + 1]}`,
        cell,
        target && (column === 0 || holdsBoth) && '≤',
        target,
      ]),
    ),
  );

  const targets = table(
    ['Comparison', 'Measured', 'Target'],
    measuredOf([...Object.values(COMPARISONS).flat(), ...changes, ...loads, ...START_TARGETS]).map(
      ({ label, measured, relation, target }) => {
        const met = relation === '≥' ? measured >= target : measured <= target;
        return [label, digits(measured), relation ? `${relation} ${target}${met ? '' : ', missed'}` : ''];
      },
    ),
  );

  const tables = () => [
    ...Object.entries(COMPARISONS).map(([heading, rows]) => ({
      head: [heading, 'Measured'],
      rows: measuredOf(rows).map(({ label, measured }) => [label, digits(measured)]),
    })),
    ...[ADAPTER_TABLE, ...LOAD_TABLES, START_TABLE].map(({ head, rows }) => ({
      head,
      rows: rows.map(({ label, cells }) => [
        label,
        ...cells.map((cell) => cell(median)).map((figure) => (Number.isFinite(figure) ? digits(figure) : '')),
      ]),
    })),
    {
      head: [CHANGE_TABLE.heading, ...CHANGE_TABLE.columns],
      rows: CHANGE_TABLE.rows.map(({ label, cells }) => [
        label,
        ...cells.map((cell) => digits(cell(median))),
      ]),
    },
  ];
  const forDocs = () => tablesForManual(tables()).map(({ head, rows }) => table(head, rows));

  return { figures, targets, forDocs, chart: () => chart(median) };
}

function chart(median) {
  const panels = [
    ['Microseconds for each command', 'microseconds'],
    ['Longest gap between frames, ms', 'worstGapMs'],
  ].map(([title, figure], panel) => {
    const left = 110 + panel * 330;
    const values = WAYS.map((way) => median(`primitives, ${way}`, figure));
    const bars = values.map((value, row) => {
      const width = Math.max(1, (value / Math.max(...values)) * 250).toFixed(1);
      const y = 62 + row * 26;
      return (
        `<rect x="${left}" y="${y}" width="${width}" height="18" rx="2" fill="${row ? '#9aa4b2' : '#0f766e'}"/>` +
        `<text x="${left + Number(width) + 6}" y="${y + 14}">${digits(value)}</text>`
      );
    });
    return [`<text x="${left}" y="50" font-weight="600">${title}</text>`, ...bars].join('\n');
  });
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 256" font-family="sans-serif" font-size="13" fill="#1c2430">',
    '<rect width="760" height="256" rx="8" fill="#fff"/>',
    '<text x="16" y="24" font-size="15" font-weight="600">A first burst of 100,000 commands with two primitives. Shorter is better.</text>',
    ...WAYS.map((way, row) => `<text x="100" y="${76 + row * 26}" text-anchor="end">${way}</text>`),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
