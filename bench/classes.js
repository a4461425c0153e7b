// A class of rows, as each library is told of it. Both threads import this file.
import { transferHandlers } from 'comlink';
import { defineClass } from 'krelay';

export class Order {
  constructor({ id, customer, total, edits }) {
    this.id = id;
    this.customer = customer;
    this.total = total;
    this.edits = edits;
  }
}

defineClass('order', Order);

// Comlink asks a handler only about the whole result.
transferHandlers.set('orders', {
  canHandle: (value) => value?.rows?.[0] instanceof Order,
  serialize: (state) => [state, []],
  deserialize: (state) => ({ ...state, rows: state.rows.map((row) => new Order(row)) }),
});
