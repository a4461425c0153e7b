import { STYLES } from './styles.js';

export interface Row {
  cells: (string | number)[];
  tone?: string;
}

/** The only way in which anything gets into the panel: as elements and text nodes, never as markup. */
function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

class Table {
  readonly root: HTMLElement;
  readonly #body = element('tbody', {});
  readonly #headings: string[];
  #shown = '';

  constructor(label: string, headings: string[]) {
    this.#headings = headings;
    const head = element('thead', {}, element('tr', {}, ...headings.map((text) => element('th', {}, text))));
    const table = element('table', { className: label.toLowerCase(), ariaLabel: label }, head, this.#body);
    this.root = element('div', { className: 'scroll', tabIndex: 0 }, table);
  }

  /** Leaves the table alone if nothing has changed, so that a selection in it survives. */
  show(rows: Row[]): void {
    const text = JSON.stringify(rows);
    if (text === this.#shown) return;
    this.#shown = text;
    // A narrow panel has no room for the heading row, and shows each cell's title beside it.
    const toCell = (cell: string | number, column: number): Node =>
      element('td', { title: this.#headings[column] }, cell.toLocaleString());
    this.#body.replaceChildren(
      ...rows.map(({ cells, tone = '' }) => element('tr', { className: tone }, ...cells.map(toCell))),
    );
  }
}

/** The inspector's elements, in a shadow root so that neither side's styles reach the other. */
export class Panel {
  readonly host = element('div', { className: 'krelay-inspector' });
  readonly summary = element('summary', {});
  readonly filter = element('input', { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter' });
  readonly pause = element('button', { type: 'button' }, 'Pause');
  readonly export = element('button', { type: 'button' }, 'Export JSON');
  readonly features = new Table('Features', [
    'Feature',
    'Can be handled',
    'Waiting',
    'Delivered',
    'Failed',
    'Dropped',
  ]);
  readonly timeline = new Table('Timeline', ['Time', 'Command', 'Waited', 'Outcome']);
  readonly details: HTMLDetailsElement;

  constructor() {
    const tools = element('div', { className: 'tools' }, this.filter, this.pause, this.export);
    this.details = element(
      'details',
      { open: true },
      this.summary,
      tools,
      this.features.root,
      this.timeline.root,
    );
    this.host.attachShadow({ mode: 'open' }).append(element('style', {}, STYLES), this.details);
  }
}
