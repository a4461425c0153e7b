const texts = new WeakMap();

/** A date as a polyfill makes it: it has a tag, and its data is out of sight. */
export class Day {
  constructor(text) {
    texts.set(this, text);
  }

  get [Symbol.toStringTag]() {
    return 'Day';
  }

  toJSON() {
    return texts.get(this);
  }
}

export class Price {
  #cents = 250;

  format() {
    return `$${this.#cents / 100}`;
  }
}
