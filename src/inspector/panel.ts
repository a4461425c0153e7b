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

/** The current state of the model that the user has chosen. */
class StateView {
  readonly #select = element('select', {});
  readonly #text = element('pre', { className: 'scroll', tabIndex: 0, hidden: true });
  readonly root = element(
    'div',
    { className: 'state' },
    element('label', {}, 'State of', this.#select),
    this.#text,
  );
  #offered = '';

  get chosen(): string {
    return this.#select.value;
  }

  offer(names: string[]): void {
    const { chosen } = this;
    const text = JSON.stringify(names);
    if (text === this.#offered) return;
    this.#offered = text;
    const options = names.map((name) => element('option', { value: name }, name));
    this.#select.replaceChildren(element('option', { value: '' }, 'no model'), ...options);
    this.#select.value = names.includes(chosen) ? chosen : '';
  }

  show(text: string): void {
    this.#text.hidden = !text;
    if (this.#text.textContent !== text) this.#text.textContent = text;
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
  readonly timeline = new Table('Timeline', ['Time', 'What', 'Waited', 'Outcome']);
  readonly models = new Table('Models', ['Model', 'Status', 'Held by']);
  readonly state = new StateView();
  readonly modelSection = element('div', { hidden: true }, this.models.root, this.state.root);
  readonly details: HTMLDetailsElement;

  constructor() {
    const tools = element('div', { className: 'tools' }, this.filter, this.pause, this.export);
    this.details = element(
      'details',
      { open: true },
      this.summary,
      tools,
      this.features.root,
      this.modelSection,
      this.timeline.root,
    );
    this.host.attachShadow({ mode: 'open' }).append(element('style', {}, STYLES), this.details);
  }
}
