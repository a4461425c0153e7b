import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeIssues } from '../samples';
import { readIssues } from './read-issues';
import { writeIssues } from './write-issues';

const read = (content, more) =>
  readIssues(content, {
    team: 'Mobile',
    onProgress() {},
    signal: new AbortController().signal,
    ...more,
  });

const FILE = `Title,Status,Team,Urgent
"Café, “slow”",Open,Web,yes
"The ""map"" flickers",In progress,Platform,no
`;
const ISSUES = [
  { title: 'Café, “slow”', status: 'Open', team: 'Web', isUrgent: true },
  { title: 'The "map" flickers', status: 'In progress', team: 'Platform', isUrgent: false },
];

const delimited = (delimiter) => FILE.replace(/,(?! )/g, delimiter);

test.each(
  Object.entries({
    'as it is': FILE,
    'with a byte order mark, and CRLF': `\uFEFF${FILE.replaceAll('\n', '\r\n')}`,
    'with CR, and no last line end': FILE.trim().replaceAll('\n', '\r'),
    'with mixed line ends': FILE.replace('\n', '\r\n'),
    'with tabs': delimited('\t'),
    'below a heading that names a column': `Title,Our issues\n${FILE}`,
    'with accents as letters of their own': FILE.normalize('NFD'),
    'with semicolons, below a line that says so': `sep=;\n${delimited(';')}`,
    'below a heading': `Our issues, in May\n\n${FILE}`,
    'with empty rows and columns': `${FILE.replaceAll('\n', ',,\n,,,,,\n')}\n \n`,
    'with its header again': FILE.replace('yes\n', 'yes\nTitle,Status,Team,Urgent\n'),
    'with spaces after its commas': FILE.replace('Title,Status,', 'Title, Status, ').replace(
      ',Web,',
      ', Web, ',
    ),
    'in other spellings': FILE.replace('Status', 'STATUS')
      .replace('In progress', 'in-progress')
      .replace('yes', 'TRUE'),
    'with a line end in a cell': FILE.replace(' flickers', '\nflickers'),
  }),
)('a file imports %s', async (name, content) => {
  expect(await read(content)).toEqual({
    issues: ISSUES,
    leftOut: { columns: [], rowsAbove: name.includes('below') ? 1 : 0 },
  });
});

test('columns may stand in any order, and those that are left out are named', async () => {
  expect(await read('Owner;Team;;Title\nAll, really;Web;Soon;Search, again')).toEqual({
    issues: [{ title: 'Search, again', status: 'Open', team: 'Web', isUrgent: false }],
    leftOut: { columns: ['Owner', 'column 3 (no name)'], rowsAbove: 0 },
  });
});

test.each([
  [`${FILE}\nA third,Done,Web,no`, 'Row 5: Status is "Done". Write one of: Open, In progress, Closed.'],
  [
    `${FILE}Title,Status,Team,Urgent,Owner\nA third,Open,Web,no,All`,
    'Row 4: It has more cells than the header.',
  ],
  ['Title,Status\nA first,Open\nStatus,Title\nOpen,A second', 'Row 3: Status is "Title".'],
  ['Title,"Status\nA first,Open\nA second,Open', 'Row 1: A quotation mark is out of place.'],
  [`${FILE}A third,Open,Web,maybe`, 'Row 4: Urgent is "maybe". Write yes or no.'],
  [`${FILE}Bug,Open,Web,no`, 'Row 4: Give the title at least five characters.'],
  [`${FILE}A third,Closed,Web,yes`, 'Row 4: A closed issue cannot be urgent.'],
  [`${FILE}One, two,Open,Web,no`, 'Row 4: It has more cells than the header.'],
  [`${FILE}"A third,Open,Web,no\nA fourth,Open,Web,no`, 'Row 4: A quotation mark is out of place.'],
  [`Title\n${'A fine row\n'.repeat(2500)}"A third`, 'Row 2502: A quotation mark is out of place.'],
  ['Title,title\nA first,A second', 'Row 1: Two columns are named Title.'],
  ['Name\nA first', 'No column is named Title.'],
  ['', 'No column is named Title.'],
  ['Title\n', 'There is no issue below the header.'],
])('bad file %# says what is wrong', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a blank or missing cell has the value of a missing column', async () => {
  const { issues } = await read('Urgent,Title,Status,Team\n,A first,,\n,Title\n');
  expect(issues).toEqual(
    ['A first', 'Title'].map((title) => ({ title, status: 'Open', team: 'Mobile', isUrgent: false })),
  );
});

test('each file that keeps to the standard gives its rows, whatever its cells look like', async () => {
  const pieces = fc.constantFrom('Open', 'Title', 'Status', ',', ';', '\t', '"', ' ', '\n', '\r\n', 'é');
  const text = fc.array(pieces).map((parts) => parts.join(''));
  const files = fc.record({
    columns: fc.shuffledSubarray(['Title', 'Status', 'Description'], { minLength: 3 }),
    delimiter: fc.constantFrom(',', ';', '\t'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    rows: fc.array(
      fc.record({
        Title: text.map((end) => `Issue${end}`),
        Status: fc.constant('Closed'),
        Description: text,
      }),
      { minLength: 1 },
    ),
  });
  async function check({ columns, delimiter, lineEnd, rows }) {
    const quote = (cell) =>
      /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const lines = [columns, ...rows.map((row) => columns.map((column) => quote(row[column])))];
    const { issues } = await read(lines.map((cells) => cells.join(delimiter)).join(lineEnd));
    expect(issues.map(({ title, status }) => [title, status])).toEqual(
      rows.map(({ Title }) => [Title.trim().replace(/\s+/g, ' '), 'Closed']),
    );
  }
  await fc.assert(fc.asyncProperty(files, check), { seed: 34, numRuns: 2000 });
});

const TITLES = [
  '=1+1+1',
  '+SUM(A1)',
  '-2+3+4',
  '@SUM(A1)',
  '＝1+1+1',
  '"=1+1"',
  "'=1+1",
  'Fine;=1+1',
  'Fine; -1',
  'A - b = c',
];

test('no exported cell starts like a formula, whichever separator a spreadsheet expects', () => {
  const titles = [...TITLES, '  =1+1', '\t=1+1', '=1\n+1', 'Fine\t=1+1', 'Fine\r=1+1'];
  const text = [...writeIssues(titles.map((title, id) => ({ ...ISSUES[0], id, title })))].join('');
  expect(text.split(/[,;\t\r\n]/).filter((cell) => /^[\s"]*[=+\-@＝]/.test(cell))).toEqual([]);
  expect(text).toContain('9,A - b = c,Open,Web,yes\r\n');
});

test('what was exported imports as it was, with rising progress', async () => {
  const issues = makeIssues(3000).map((issue, index) => ({ ...issue, title: TITLES[index] ?? issue.title }));
  const progress = [];
  const result = await read([...writeIssues(issues)].join(''), {
    onProgress: (fraction) => progress.push(fraction),
  });
  expect(result.issues.map((issue, index) => ({ id: index + 1, ...issue }))).toEqual(issues);
  expect(progress.map((fraction) => Math.round(fraction * 3))).toEqual([0, 1, 2, 3, 3]);
});
