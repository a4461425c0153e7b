// Values that keep their data in unusual places.
import { expect } from 'chai';
import { failureOf } from './settings-cases.js';

export const valueCases = {
  async 'a value that only the engine can copy arrives again when it is changed in place'(rig) {
    const PLACES = [
      ['new DOMMatrix()', 'it.e'],
      ['new DOMRect()', 'it.width'],
      ['new DOMPoint()', 'it.z'],
      ['new DOMQuad()', 'it.p3.x'],
      ["Object.assign(new Error('failed'), { details: { tries: [0] } })", 'it.details.tries[0]'],
      ['new classes.Parcel({ x: 0 })', 'it.contents.x'],
    ];
    for (const [make, place] of PLACES) {
      await rig.run(`({ store, classes }) => store.set({ it: ${make} })`);
      const first = rig.lab.getState().it;
      await rig.run(({ store }) => store.set({}));
      expect(rig.lab.getState().it, make).to.equal(first);
      await rig.run(`({ store }) => { const { it } = store.getState(); ${place} = 5; store.set({}); }`);
      expect((0, eval)(`({ it }) => ${place}`)(rig.lab.getState()), make).to.equal(5);
    }
  },

  async "the platform's errors arrive with their own classes and fields"(rig) {
    const ERRORS = {
      AggregateError: ["[new RangeError('one')], 'all'", ({ errors }) => errors.map(String)],
      SuppressedError: [
        "new RangeError('late'), 'first', 'both'",
        ({ error, suppressed }) => [String(error), suppressed],
      ],
      QuotaExceededError: [
        "'full', { quota: 1, requested: 2 }",
        ({ quota, requested }) => [quota, requested],
      ],
    };
    for (const [name, [args, read]] of Object.entries(ERRORS).filter(([name]) => name in globalThis)) {
      const [own, make] = [(0, eval)(`new ${name}(${args})`), `() => { throw new ${name}(${args}); }`];
      const error = await failureOf(rig.run(make));
      expect(error).to.be.instanceOf(globalThis[name]);
      expect([String(error), read(error), Object.keys(error)]).to.deep.equal([String(own), read(own), []]);
    }
  },

  async 'an exception of WebAssembly arrives with its message and its stack, also as a cause'(rig) {
    const throwFromCpp = (_, isWrapped) => {
      const exception = new WebAssembly.Exception(new WebAssembly.Tag({ parameters: [] }), []);
      // As Emscripten gives them.
      Object.defineProperties(exception, {
        message: { value: ['std::range_error', 'too far'] },
        stack: { value: 'at parse.cpp' },
      });
      throw isWrapped ? new Error('outer', { cause: exception }) : exception;
    };
    const [direct, wrapped] = await Promise.all(
      [false, true].map((flag) => failureOf(rig.run(throwFromCpp, flag))),
    );
    for (const error of [direct, wrapped.cause]) {
      expect(error).to.be.instanceOf(Error);
      expect(error).to.include({
        name: 'WebAssembly.Exception',
        message: 'std::range_error: too far',
        stack: 'at parse.cpp',
      });
    }
  },

  async 'a thrown object whose message is a getter arrives with that message'(rig) {
    const error = await failureOf(
      rig.run("() => { throw new (class { get message() { return 'Out of memory'; } })(); }"),
    );
    expect(error.message).to.equal('Out of memory');
  },
};
