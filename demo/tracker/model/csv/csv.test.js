import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeIssues } from '../samples';
import { decode } from './decode';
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
    'below a heading': `Issues\nOur issues, in May\n\n${FILE}`,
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
  expect(await read(content)).toEqual({ issues: ISSUES, ignored: [], hasHeading: name.includes('below') });
});

test('a file imports in Windows-1252', async () => {
  const { issues } = await read(Buffer.from('Title\nCafé für alle', 'latin1'));
  expect(issues).toEqual([{ title: 'Café für alle', status: 'Open', team: 'Mobile', isUrgent: false }]);
});

test('columns may stand in any order, and those that are left out are named', async () => {
  expect(await read('Owner;Team;Title\nAll, really;Web;Search, again')).toEqual({
    issues: [{ title: 'Search, again', status: 'Open', team: 'Web', isUrgent: false }],
    ignored: ['Owner'],
    hasHeading: false,
  });
});

test.each([
  [`${FILE}\nA third,Done,Web,no`, 'Row 5: Status is "Done". Write one of: Open, In progress, Closed.'],
  [
    `${FILE}Title,Status,Team,Urgent,Owner\nA third,Open,Web,no,All`,
    'Row 4: It has more cells than the header.',
  ],
  ['Title,Notes\nA first,None\nNotes,Title\nSome notes,A second', 'Row 3: It is a header with another order'],
  [`"${FILE.replaceAll('"', '')}"\n${FILE}`, 'Row 1: It belongs to the table, but the header is in row 2.'],
  [`${FILE.replace('Title', 'Titel')}${FILE}`, 'Row 1: It belongs to the table, but the header is in row 4.'],
  ['Title,"Status\nA first,Open\nA second,Open', 'Row 1: A quotation mark is out of place.'],
  ['Title,Status\n"A first,Open\nA screen of 27",Open', 'Row 2: A quotation mark is out of place.'],
  ['Status,Title,Notes\nOpen, "Fix login, again"', 'Row 2: A quotation mark is out of place.'],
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

test('a blank or missing cell has the value of a missing column, and a space may stand before a whole quote', async () => {
  const { issues } = await read('Urgent,Title,Status,Team\n, "The ""map"" is slow",,\n,Title\n');
  expect(issues).toEqual(
    ['The "map" is slow', 'Title'].map((title) => ({
      title,
      status: 'Open',
      team: 'Mobile',
      isUrgent: false,
    })),
  );
});

test('five million carriage returns are as many line ends', () => {
  expect(decode(Buffer.from(`a${'\r'.repeat(5e6)}b\r\r\n`))).toBe(`a${'\n'.repeat(5e6)}b\n`);
});

/** Each changes the lines of a file at one of them, as a person or a program might. */
const FAULTS = [
  (lines, at, { header }) => lines.splice(at + 1, 0, header),
  (lines, at, { header, delimiter }) => lines.splice(at + 1, 0, `${header}${delimiter}Owner`),
  (lines, at, { header, delimiter }) =>
    lines.splice(at + 1, 0, header.split(delimiter).reverse().join(delimiter)),
  (lines, at) => lines.splice(at, 0, ''),
  (lines, at) => (lines[at] = `"${lines[at]}`),
  (lines, at) => (lines[at] += '"'),
  (lines, at, { delimiter }) => (lines[at] = lines[at].replace(delimiter, `${delimiter}"`)),
  (lines, at, { delimiter }) => (lines[at] = lines[at].replaceAll(`${delimiter}"`, `${delimiter} "`)),
  (lines) => (lines[0] = lines[0].replace('Title', 'Titel')),
  (lines) => lines.unshift('Our issues'),
];

test('a file gives all its rows, or an error that names one', async () => {
  const files = fc.record({
    others: fc.shuffledSubarray(['Team', 'Urgent', 'Notes']),
    isTitleFirst: fc.boolean(),
    delimiter: fc.constantFrom(',', ';', '\t'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    needsQuotes: fc.array(fc.boolean(), { minLength: 1, maxLength: 6 }),
    faults: fc.array(fc.tuple(fc.constantFrom(...FAULTS), fc.nat()), { maxLength: 3 }),
  });
  const outcomes = { rows: 0, errors: 0 };
  async function check({ others, isTitleFirst, delimiter, lineEnd, needsQuotes, faults }) {
    const columns = [...(isTitleFirst ? ['Title', 'Status'] : ['Status', 'Title']), ...others];
    const titles = needsQuotes.map((needs, index) => `Issue ${index}${needs ? `${delimiter}again` : ''}`);
    const header = columns.join(delimiter);
    const lineOf = (title, index) => {
      const cells = {
        Title: needsQuotes[index] ? `"${title}"` : title,
        Status: 'Open',
        Team: 'Web',
        Urgent: 'no',
      };
      return columns.map((column) => cells[column]).join(delimiter);
    };
    const lines = [header, ...titles.map(lineOf)];
    for (const [fault, at] of faults) fault(lines, at % lines.length, { header, delimiter });
    const { issues, message } = await read(lines.join(lineEnd)).catch((error) => error);
    outcomes[issues ? 'rows' : 'errors']++;
    if (!faults.length) expect(message).toBeUndefined();
    // A stray quotation mark may stay in a title as a letter.
    const plain = (title) => title.replace(/["\s]/g, '');
    // Two in one line make a valid cell: of a title and its neighbour, or of a repeated header.
    const expected = titles.map((title) =>
      faults.length > 1 ? expect.stringContaining(plain(title)) : plain(title),
    );
    const found = issues
      ?.map(({ title }) => plain(title))
      .filter((title) => faults.length < 2 || /Issue/.test(title));
    if (issues) expect(found).toEqual(expected);
    else expect(message).toMatch(/^Row \d+: /);
  }
  await fc.assert(fc.asyncProperty(files, check), { seed: 34, numRuns: 5000 });
  expect(Math.min(outcomes.rows, outcomes.errors)).toBeGreaterThan(1000);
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
