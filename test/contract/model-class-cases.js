// Instances of declared classes, wherever a value crosses.
import { expect } from 'chai';
import { defineClass } from 'krelay';
import {
  makeOrder,
  Money,
  ORDER,
  Parcel,
  readOrder,
  Removal,
  ShopError,
  SoldOutError,
} from '../support/classes.js';
import { isWebKit } from '../support/engine.js';
import { Toast } from '../support/features.js';
import { uniqueName } from '../support/rig.js';
import { until } from '../support/waiting.js';
import { statusOf } from './instances.js';
import { itemsOf } from './long-work.js';
import { failureOf } from './settings-cases.js';

/** Each way from the worker to the page, for the value that the code `make` gives. */
function waysToPage(rig, make) {
  return {
    result: () => rig.run(`(lab) => ${make}`),
    item: async () => (await itemsOf(rig.run(`async function* (lab) { yield ${make}; }`)))[0],
    async function() {
      let told;
      await rig.run(`(lab, tell) => void tell(${make})`, (value) => void (told = value));
      return told;
    },
  };
}

/** Each way from the page to the worker. There, the code `read` gets the value. */
function waysToWorker(rig, value, read) {
  return {
    argument: () => rig.run(`(lab, value) => ${read}`, value),
    answer: () => rig.run(`async (lab, ask) => { const value = await ask(); return ${read}; }`, () => value),
    async next() {
      const stream = await rig.run(`async function* (lab) { const value = yield; yield ${read}; }`);
      await stream.next();
      try {
        return (await stream.next(value)).value;
      } finally {
        await stream.return();
      }
    },
    seed: () =>
      rig.noteOf(uniqueName(), { seed: { value } }).call.run(`(lab) => (({ value }) => ${read})(lab.seed)`),
  };
}

async function expectEach(ways, check) {
  for (const [name, way] of Object.entries(ways)) await check(way, name);
}

const failingWith = (pattern) => async (way, name) => {
  const { code, message } = await failureOf(way());
  expect(`${code} ${message}`, name).to.match(pattern);
};

const takeErrors = (rig) => rig.errors.splice(0).map(({ message }) => message);
/** Under `serveModels`, the worker's relay has errors of its own too. */
const forgetWorkerErrors = (rig) => rig.run(({ errors }) => void errors.splice(0));

export const classCases = {
  async 'an instance of a declared class is not taken for an event'(rig) {
    const [event] = await rig.lab.call.echo(new Removal('tea'));
    expect([event instanceof Removal, event?.target]).to.deep.equal([true, 'tea']);
  },

  async 'an instance arrives as one in a result, an item, a function, an argument, an answer and a seed'(
    rig,
  ) {
    await expectEach(waysToPage(rig, 'lab.classes.makeOrder()'), async (way, name) =>
      expect(readOrder(await way()), name).to.deep.equal(ORDER),
    );
    await expectEach(waysToWorker(rig, makeOrder(), 'lab.classes.readOrder(value)'), async (way, name) =>
      expect(await way(), name).to.deep.equal(ORDER),
    );
  },

  async 'an instance arrives as one in a command and in its callback, beside bytes and within collections'(
    rig,
  ) {
    rig.handle(Toast, { show: (value, answer) => [rig.log.push(value), answer(makeOrder())] });
    const answered = await rig.run(({ toast, classes: { makeOrder, readOrder, Money, Parcel } }) => {
      const [order, price] = [makeOrder(), new Money(5)];
      const value = {
        order,
        bytes: new Uint8Array(1),
        parcel: new Parcel(new Map([[price, new Set([order, price])]])),
      };
      return new Promise((resolve) => toast.show(value, (answer) => resolve(readOrder(answer))));
    });
    const [{ order, parcel }] = rig.log;
    const [[price, [sameOrder, samePrice]]] = parcel.contents;
    expect([answered, readOrder(order), String(price)]).to.deep.equal([ORDER, ORDER, '0.05']);
    expect([parcel instanceof Parcel, sameOrder === order, samePrice === price]).to.deep.equal([
      true,
      true,
      true,
    ]);
  },

  async 'in a state, an equal instance keeps its identity, and a changed one does not'(rig) {
    const setOrders = (count) =>
      rig.run(({ store, classes }, count) => {
        store.set({ rows: [7, 8].map(classes.makeOrder) });
        store.getState().rows[1].lines[0].count = count;
        store.set({});
      }, count);
    await setOrders(2);
    const before = rig.lab.getState().rows;
    await setOrders(3);
    const after = rig.lab.getState().rows;
    expect([readOrder(after[0]), after[0] === before[0]]).to.deep.equal([ORDER, true]);
    expect([before[1].total, after[1].total]).to.deep.equal([9, 13.5]);
    expect(after[1].lines[0].price).to.equal(before[1].lines[0].price);
    await rig.run(({ store }) => store.set({ rows: store.getState().rows.map((order) => ({ ...order })) }));
    expect(rig.lab.getState().rows[0].total).to.equal(undefined);
  },

  async 'a declared error arrives as one, and an undeclared error as its nearest declared class'(rig) {
    const soldOut = await failureOf(
      rig.run(({ classes }) => Promise.reject(new classes.SoldOutError(classes.makeOrder().lines[0]))),
    );
    expect(soldOut).to.be.instanceOf(SoldOutError).and.include({ advice: 'Try again: sold out' });
    expect([readOrder(soldOut.line.order), Object.keys(soldOut)]).to.deep.equal([
      ORDER,
      // WebKit gives each error a `line`, which is not enumerable.
      isWebKit ? [] : ['line'],
    ]);
    const late = await failureOf(
      rig.run(({ classes: { ShopError, RushOrder, Parcel } }) => {
        const fields = { code: 3, order: new RushOrder(1), parcel: new Parcel(new RushOrder(2)) };
        throw Object.assign(new (class LateError extends ShopError {})('late'), fields);
      }),
    );
    expect([Object.getPrototypeOf(late) === ShopError.prototype, { ...late }]).to.deep.equal([
      true,
      { code: 3 },
    ]);
  },

  async 'a declared instance that is no error arrives as one if a method, a stream or a function throws it'(
    rig,
  ) {
    const catchAnswer = (_, ask) => ask().catch((thrown) => [thrown]);
    const ways = {
      method: () => failureOf(rig.run(({ classes }) => Promise.reject(classes.makeOrder()))),
      stream: () =>
        failureOf(itemsOf(rig.run('async function* ({ classes }) { throw classes.makeOrder(); }'))),
      function: async () => (await rig.run(catchAnswer, () => Promise.reject(makeOrder())))[0],
    };
    await expectEach(ways, async (way, name) => expect(readOrder(await way()), name).to.deep.equal(ORDER));
    // What is thrown always crosses, so an instance that cannot becomes an error.
    const [ofFunction] = await rig.run(catchAnswer, () => Promise.reject(new Parcel(1, 'sender')));
    const ofMethod = await failureOf(
      rig.run(({ classes }) => Promise.reject(new classes.Parcel(1, 'sender'))),
    );
    expect([ofFunction instanceof Error, ofMethod instanceof Error]).to.deep.equal([true, true]);
  },

  async 'an undeclared class is refused with the line to write, also a subclass of a declared or a built-in one'(
    rig,
  ) {
    const LINES = {
      'new lab.classes.RushOrder(1)': "defineClass('RushOrder', RushOrder)",
      'new (class Idle {})()': "defineClass('Idle', Idle, { toData, fromData })",
      ...Object.fromEntries(
        ['Array', 'Map', 'Set', 'Date', 'Uint8Array', 'Blob', 'RegExp'].map((base) => [
          `new (class Mine extends ${base} {})()`,
          "defineClass('Mine', Mine, { toData, fromData })",
        ]),
      ),
    };
    for (const [make, line] of Object.entries(LINES)) {
      const ofResult = await failureOf(rig.run(`(lab) => ({ it: [${make}] })`));
      await rig.run(`(lab) => lab.store.set({ it: [${make}] })`);
      for (const message of [ofResult.message, ...takeErrors(rig)])
        expect(message, make).to.contain('at .it[0] is a').and.to.contain(line);
      expect(statusOf(rig.lab), make).to.equal('failed');
      await rig.run(({ store }) => store.set({ it: null }));
    }
  },

  async 'a toData that throws fails its own call with the path, and a fromData that throws names its class'(
    rig,
  ) {
    const refused = failingWith(/^unsendable .* "parcel", whose toData has thrown\. RangeError: too heavy/);
    await expectEach(waysToPage(rig, "new lab.classes.Parcel(1, 'sender')"), refused);
    await expectEach(waysToWorker(rig, new Parcel(1, 'sender'), '1'), refused);
    const damaged = failingWith(/^unsendable .* "parcel": its fromData has thrown\. RangeError: damaged/);
    await expectEach(waysToPage(rig, "new lab.classes.Parcel(1, 'receiver')"), damaged);
    await expectEach(waysToWorker(rig, new Parcel(1, 'receiver'), '1'), damaged);
    expect(String((await rig.lab.call.echo(new Money(1250)))[0])).to.equal('12.50');
  },

  async 'a state with an instance that cannot be made is not shown, until that instance has left it'(rig) {
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    for (const model of [rig.lab, note]) {
      const run = (action) => model.call.run(String(action));
      await run(({ store }) => store.set({ rows: [] }));
      await run(({ store, classes: { Parcel } }) =>
        store.set({ rows: [new Parcel('whole'), new Parcel(new Parcel(1, 'receiver'))] }),
      );
      await run(({ store }) => store.set({ count: 1 }));
      expect([statusOf(model), model.getState().rows]).to.deep.equal(['failed', []]);
      expect(takeErrors(rig)).to.deep.equal([model.status.getState().error.message]);
      await run(({ store }) => store.set({ rows: store.getState().rows.slice(0, 1) }));
      expect([statusOf(model), model.getState().rows]).to.deep.equal(['ready', [new Parcel('whole')]]);
    }
  },

  async 'a conversion that contains itself, or never ends, is refused'(rig) {
    const parcel = new Parcel();
    parcel.contents = [parcel];
    expect((await failureOf(rig.lab.call.echo(parcel))).message).to.contain('is within its own toData()');
    await rig.run(({ store, defineClass }) => {
      class Endless {}
      defineClass('endless', Endless, { toData: () => new Endless(), fromData: (it) => it });
      store.set({ it: new Endless() });
    });
    expect(takeErrors(rig).join()).to.contain('nests deeper than 500 levels');
    await forgetWorkerErrors(rig);
  },
};

/** Declares a class of this name in the worker alone. `lab.notes.Secret` is that class. */
const declareInWorker = (rig, name) =>
  rig.run(
    ({ notes, defineClass }, name) =>
      defineClass(
        name,
        (notes.Secret = class Secret {
          n = 1;
        }),
      ),
    name,
  );

/** These need a thread with declarations of its own. */
export const oneSidedClassCases = {
  async 'if the other thread has not declared a name, the error says so'(rig) {
    const [ofWorker, ofPage] = [uniqueName(), uniqueName()];
    const notDeclared = (name) =>
      failingWith(new RegExp(`^unsendable .*has not declared.*defineClass\\('${name}'`));
    class Local {}
    defineClass(ofPage, Local);
    await declareInWorker(rig, ofWorker);
    await expectEach(waysToPage(rig, 'new lab.notes.Secret()'), notDeclared(ofWorker));
    await expectEach(waysToWorker(rig, new Local(), '1'), notDeclared(ofPage));
    await rig.run(({ store, notes }) => store.set({ rows: [new notes.Secret()] }));
    await notDeclared(ofWorker)(() => rig.lab.ready(), 'state');
    expect([takeErrors(rig).length, rig.lab.getState().rows]).to.deep.equal([1, []]);
  },

  async 'an error of a class that the page has not declared is the cause of the error that says so'(rig) {
    const error = await failureOf(
      rig.run(({ defineClass }, name) => {
        class Refusal extends Error {}
        defineClass(name, Refusal);
        throw Object.assign(new Refusal('no'), { code: 4 });
      }, uniqueName()),
    );
    expect(error.message).to.contain('has not declared');
    expect(error.cause).to.be.instanceOf(Error).and.include({ message: 'no', code: 4 });
  },

  async 'a command finds a class that is declared while it waits, and otherwise fails alone'(rig) {
    const [late, never] = [uniqueName(), uniqueName()];
    for (const name of [late, never]) {
      await declareInWorker(rig, name);
      await rig.run(({ toast, notes, classes }) => toast.show([new classes.Money(1), new notes.Secret()]));
    }
    await rig.run(({ toast }) => toast.show('next'));
    class Secret {}
    defineClass(late, Secret);
    rig.handle(Toast);
    await until(() => rig.log.includes('next'));
    expect([rig.log.length, String(rig.log[0][0]), rig.log[0][1] instanceof Secret]).to.deep.equal([
      2,
      '0.01',
      true,
    ]);
    expect(takeErrors(rig).join()).to.match(new RegExp(`^toast.show\\(\\) failed.*'${never}'`));
  },

  async 'a name from the other thread reaches no class but a declared one'(rig) {
    for (const name of ['constructor', '__proto__', 'Function', 'Object']) {
      await declareInWorker(rig, name);
      const { message } = await failureOf(rig.run(({ notes }) => new notes.Secret()));
      expect(message).to.contain(`"${name}": this thread has not declared`);
    }
  },
};
