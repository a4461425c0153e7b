import { expect, test } from 'vitest';
import { makeIssues } from '../samples';
import { readIssues } from './read-issues';
import { writeIssues } from './write-issues';

const read = (content, more) =>
  readIssues(new Blob([content]), {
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
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    'as it is': FILE,
    'with a byte order mark, and CRLF': `\uFEFF${FILE.replaceAll('\n', '\r\n')}`,
    'with CR, and no last line end': FILE.trim().replaceAll('\n', '\r'),
    'with mixed line ends': FILE.replace('\n', '\r\n'),
    'in UTF-16, with tabs': utf16(`\uFEFF${delimited('\t')}`),
    'in big-endian UTF-16': utf16(`\uFEFF${FILE}`).swap16(),
    'in UTF-16 with no mark': utf16(FILE),
    'with accents as letters of their own': FILE.normalize('NFD'),
    'with semicolons, below a line that says so': `sep=;\n${delimited(';')}`,
    'below a heading': `Title\nOur issues, in May\n\n${FILE}`,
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
)('a file imports %s', async (_, content) => {
  expect(await read(content)).toEqual({ issues: ISSUES, ignored: [] });
});

test('a file imports in Windows-1252', async () => {
  const { issues } = await read(Buffer.from('Title\nCafé für alle', 'latin1'));
  expect(issues).toEqual([{ title: 'Café für alle', status: 'Open', team: 'Mobile', isUrgent: false }]);
});

test('columns may stand in any order, and those that are left out are named', async () => {
  expect(await read('Owner;Team;Title\nAll, really;Web;Search, again')).toEqual({
    issues: [{ title: 'Search, again', status: 'Open', team: 'Web', isUrgent: false }],
    ignored: ['Owner'],
  });
});

test.each([
  [`${FILE}\nA third,Done,Web,no`, 'Row 5: Status is "Done". Write one of: Open, In progress, Closed.'],
  [`${FILE}A third,Open`, 'Row 4: Team is "".'],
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
  ['PK\x03\x04\x14\0', 'This is not a CSV file.'],
])('bad file %# says what is wrong', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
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
  expect(progress.map((fraction) => Math.round(fraction * 3))).toEqual([1, 2, 3, 3]);
});
