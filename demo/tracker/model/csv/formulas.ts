// A spreadsheet runs a cell that starts like a formula, unless an apostrophe stands before it. Where the spreadsheet
// expects another separator, it also starts a cell after a semicolon or a tab.
const FORMULA = /(?<=^|[;\t\r\n])(?=[\s'"]*[=+\-@＝＋－＠])/g;
const DISARMED = /(?<=^|[;\t\r\n])'(?=[\s'"]*[=+\-@＝＋－＠])/g;

export const escapeFormulas = (text: string): string => text.replace(FORMULA, "'");

export const unescapeFormulas = (cell: string): string => cell.replace(DISARMED, '');
