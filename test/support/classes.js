// An app's own entities, amounts and errors. Both threads import this file.
import { defineClass } from 'krelay';

export class Money {
  #cents;

  constructor(cents) {
    this.#cents = cents;
  }

  valueOf() {
    return this.#cents / 100;
  }

  toString() {
    return this.valueOf().toFixed(2);
  }
}

export class Entity {
  constructor(id) {
    this.id = id;
  }

  describe() {
    return `#${this.id}`;
  }
}

export class Line extends Entity {
  constructor(id, price, count = 1) {
    super(id);
    Object.assign(this, { price, count });
  }
}

export class Order extends Entity {
  lines = [];

  add(line) {
    this.lines.push(Object.assign(line, { order: this }));
    return this;
  }

  get total() {
    return this.lines.reduce((sum, { price, count }) => sum + price * count, 0);
  }
}

/** It is not declared, though its base class is. */
export class RushOrder extends Order {}

/** Its conversion fails on the thread that `fault` names. */
export class Parcel {
  constructor(contents, fault) {
    Object.assign(this, { contents, fault });
  }
}

/** An app's own event, with the members by which an event of the DOM is known. */
export class Removal {
  constructor(target) {
    this.target = target;
  }

  preventDefault() {
    this.isPrevented = true;
  }
}

export class ShopError extends Error {
  get advice() {
    return `Try again: ${this.message}`;
  }
}

export class SoldOutError extends ShopError {
  name = 'SoldOutError';

  constructor(line) {
    super('sold out');
    this.line = line;
  }
}

defineClass('money', Money, {
  toData: (money) => Math.round(money * 100),
  fromData: (cents) => new Money(cents),
});
defineClass('line', Line);
defineClass('order', Order);
defineClass('removal', Removal);
defineClass('shop-error', ShopError);
defineClass('sold-out', SoldOutError);
defineClass('parcel', Parcel, {
  toData({ contents, fault }) {
    if (fault === 'sender') throw new RangeError('too heavy');
    return { contents, fault };
  },
  fromData({ contents, fault }) {
    if (fault === 'receiver') throw new RangeError('damaged');
    return new Parcel(contents, fault);
  },
});

/** Two teas at 4.50. The order and its line refer to each other. */
export const makeOrder = (id = 7) => new Order(id).add(new Line(1, new Money(450), 2));

/** What only an instance of each class can tell. */
export const readOrder = (order) => [
  order instanceof Order,
  order.describe(),
  order.total,
  String(order.lines[0].price),
  order.lines[0].order === order,
];

export const ORDER = [true, '#7', 9, '4.50', true];
