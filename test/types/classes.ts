import { defineClass, defineFeature } from 'krelay';
import { connectModels } from 'krelay/model';
import { defineClass as defineInWorker } from 'krelay/worker';

declare class Money {
  private cents;
  constructor(text: string);
  toString(): string;
}

declare class Line {
  price: Money;
  count: number;
  get total(): number;
  describe(): string;
  raise(): void;
}

/** MobX observes it, so it arrives as plain data. */
declare class Todo {
  done: boolean;
  toggle(): void;
}

interface Shop {
  lines: Line[];
  byId: Map<number, Line>;
  selected: Line | null;
  todos: Todo[];
  menu: { label: string; format(count: number): string };
  countLines(): number;
}

defineClass('line', Line);
defineInWorker('money', Money, { toData: (money) => money.toString(), fromData: (text) => new Money(text) });
// @ts-expect-error fromData gets what toData gives
defineClass('money', Money, { toData: () => 1, fromData: (text: string) => new Money(text) });
// @ts-expect-error fromData gives an instance
defineClass('money', Money, { toData: (money: Money) => money.toString(), fromData: (text) => text });
// @ts-expect-error both are needed
defineClass('money', Money, { toData: String });

defineFeature<{ show(line: Line, onPick: (line: Line) => void): void }>('lines');

export declare const models: {
  shop: {
    store: { getState(): Shop; subscribe(): void };
    find(price: Money): Line;
    all(): AsyncGenerator<Line>;
    remove(todo: Todo): void;
    removeAll(todos: Todo[]): void;
    load(options: LoadOptions): void;
  };
};
interface LoadOptions {
  url: string;
  onProgress(fraction: number): void;
}

const shop = connectModels<typeof models>('app', () => new Worker('')).model('shop');
const state = shop.getState()!;
state.lines satisfies Line[];
state.byId.get(1)!.price satisfies Money;
state.selected?.describe() satisfies string | undefined;
shop.call.find(state.lines[0]!.price) satisfies Promise<Line>;
shop.call.all() satisfies Promise<AsyncIterable<Line>>;
void shop.call.remove(state.todos[0]!);
void shop.call.removeAll(state.todos);

// @ts-expect-error an action at the top of a state stays behind
void state.countLines;
// @ts-expect-error so does a function of a plain object
void state.menu.format;
// @ts-expect-error so does an action of an observed object
void state.todos[0]!.toggle;
// @ts-expect-error plain data is no instance
void shop.call.find({ toString: () => '' });
// @ts-expect-error only a row may lack its functions
void shop.call.load({ url: '' });
