// Arguments that structured clone alone would get wrong, for every Dispatcher.
import { expect } from 'chai';
import { Toast } from '../support/features.js';

export const argumentCases = {
  async 'an error arrives with its name, message, stack, cause and own fields, less what cannot cross'(rig) {
    rig.handle(Toast);
    const stack = await rig.worker(async ({ relay, Toast }) => {
      class HttpError extends TypeError {
        name = 'HttpError';
        status = 404;
        request = { url: '/orders', retry() {}, pending: Promise.resolve(), at: new Date(1) };
      }
      const cause = new AggregateError([Object.assign(new Error('inner'), { code: 7 })], 'all failed');
      const error = new HttpError('Not found', { cause });
      error.self = error;
      Object.defineProperty(error, 'body', { enumerable: true, get: () => null.boom });
      relay.proxy(Toast).show({ error, byId: new Map([[1, error]]) });
      await relay.flush();
      return error.stack;
    });
    const [{ error, byId }] = rig.log;
    expect(error)
      .to.be.instanceOf(TypeError)
      .and.include({ name: 'HttpError', message: 'Not found', status: 404 });
    expect([error.stack, error.request]).to.deep.equal([stack, { url: '/orders', at: new Date(1) }]);
    expect([error.cause.name, error.cause.errors[0].code]).to.deep.equal(['AggregateError', 7]);
    expect([error.self === error, byId.get(1) === error]).to.deep.equal([true, true]);
  },

  async 'an error that is passed to a callback arrives whole too'(rig) {
    rig.handle(Toast, {
      show: (callback) => callback(Object.assign(new Error('no'), { name: 'Refusal', code: 3 })),
    });
    const seen = await rig.worker(async ({ relay, Toast }) => {
      const error = await new Promise((resolve) => relay.proxy(Toast).show(resolve));
      return [error instanceof Error, error.name, error.message, error.code];
    });
    expect(seen).to.deep.equal([true, 'Refusal', 'no', 3]);
  },

  async "an argument that cannot cross throws only if the worker's function declares it"(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast, state }) => {
      const calls = (state.calls = []);
      relay.proxy(Toast).show({
        none: () => calls.push('none'),
        first: (id) => calls.push(id),
        both: (id, record) => calls.push(id, record),
        withDefault: (id, record = {}) => calls.push(id, record),
      });
      return relay.flush();
    });
    const { none, first, both, withDefault } = rig.log[0];
    const record = { dismiss() {} };
    none(record);
    first(1, record);
    for (const stub of [both, withDefault]) expect(() => stub(2, record)).to.throw(/argument 2 at \.dismiss/);
    expect(await rig.worker(({ state }) => state.calls)).to.deep.equal(['none', 1]);
  },

  async 'what can only be moved says to use transfer'(rig) {
    const message = await rig.worker(({ relay, Toast }) => {
      try {
        relay.proxy(Toast).show({ body: new ReadableStream() });
      } catch (error) {
        return error.message;
      }
    });
    expect(message).to.match(/at \.body is a ReadableStream.*transfer\(\)/);
  },
};
