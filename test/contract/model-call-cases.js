import { expect } from 'chai';
import { KRelayError, transfer } from 'krelay';
import { Day, Price } from '../support/undeclared.js';
import { range, until } from '../support/waiting.js';
import { failureOf } from './settings-cases.js';

export const callCases = {
  async 'calls start in the order made, before and after the worker is ready'(rig) {
    const note = (n) => rig.run(({ notes }, n) => (notes.order ??= []).push(n), n);
    const early = range(50).map(note);
    await early[0];
    expect(await Promise.all([...early, ...range(50).map(note)])).to.deep.equal(range(100).map((n) => n + 1));
  },

  async 'a call reaches what a command could, and a method keeps its identity'(rig) {
    const { call } = rig.lab;
    expect([
      await rig.host.model('plain').call.add(1, 2),
      call.echo === call.echo,
      (await call) === call,
    ]).to.deep.equal([3, true, true]);
    for (const pending of [
      call.dispatchEvent(),
      call.store(),
      call.nothing(),
      rig.host.model('constructor').call.keys(),
    ]) {
      expect(await failureOf(pending))
        .to.be.instanceOf(KRelayError)
        .and.include({ code: 'missing-method' });
    }
    expect(rig.errors.pop().message).to.match(/has no model constructor, only lab, plain\./);
  },

  async 'arguments and results are copied as those of commands are, and a result holds no functions'(rig) {
    const value = { at: new Date(1), byId: new Map([[1, new Set([2n])]]), list: new Proxy([1], {}) };
    const echoed = rig.lab.call.echo(value, new Event('click'));
    value.list.push(2);
    expect(await echoed).to.deep.equal([{ ...value, list: [1] }, undefined]);
    expect((await failureOf(rig.lab.call.echo({ run: new Set([() => {}]) }))).message).to.match(
      /lab.echo\(\): argument 1 at \.run\[0] is a Function/,
    );
    const error = await failureOf(rig.run(() => ({ run() {} })));
    expect([error.code, error.message]).to.satisfy(
      ([code, text]) => code === 'unsendable' && /result of lab.run\(\).* at \.run/.test(text),
    );
  },

  async 'an instance of an undeclared class is refused with its path, in a call, a result, a command and a state'(
    rig,
  ) {
    for (const [name, Kind] of Object.entries({ Day, Price })) {
      const failures = [
        rig.lab.call.echo({ due: new Kind() }),
        rig.run((lab, name) => ({ due: new lab[name]() }), name),
        rig.run((lab, name) => lab.toast.show({ due: new lab[name]() }), name),
      ].map(failureOf);
      await rig.run((lab, name) => lab.store.set({ due: new lab[name]() }), name);
      for (const { code, message } of [...(await Promise.all(failures)), rig.errors.pop()]) {
        expect(`${code} ${message}`).to.match(/^unsendable .* at \.due is a .*defineClass\(/);
      }
      expect(rig.lab.getState()).not.to.have.property('due');
    }
  },

  async 'transfer moves an argument and a result, at any depth'(rig) {
    const bytes = new Uint8Array([1, 2]);
    const pending = rig.run(
      ({ transfer, notes }, { bytes }) => ({ back: transfer((notes.bytes = bytes), [bytes.buffer]) }),
      {
        bytes: transfer(bytes, [bytes.buffer]),
      },
    );
    expect([bytes.length, await pending]).to.deep.equal([0, { back: new Uint8Array([1, 2]) }]);
    expect(await rig.run(({ notes }) => notes.bytes.length)).to.equal(0);
  },

  async 'a signal crosses, with its reason'(rig) {
    const controller = new AbortController();
    const wait = (_, { signal }) =>
      new Promise((_, reject) => (signal.onabort = () => reject(signal.reason)));
    const pending = rig.run(wait, { signal: controller.signal });
    await rig.lab.call.echo();
    controller.abort();
    expect(await failureOf(pending))
      .to.be.instanceOf(DOMException)
      .and.include({ name: 'AbortError' });
  },

  async 'a call that fails with the reason of its signal rejects with that very value, and any other error is a copy'(
    rig,
  ) {
    class Stop extends Error {}
    const wait = (_, first, signal, wraps) =>
      new Promise(
        (_, reject) =>
          (signal.onabort = () =>
            reject(wraps ? new Error('other', { cause: signal.reason }) : signal.reason)),
      );
    async function failureAfter(reason, wraps) {
      const controller = new AbortController();
      const pending = failureOf(rig.run(wait, new AbortController().signal, controller.signal, wraps));
      await rig.lab.call.echo();
      controller.abort(reason);
      return pending;
    }
    for (const reason of ['stop', null, new Stop(), { why: () => {} }])
      expect(await failureAfter(reason)).to.equal(reason);
    expect(await failureAfter('stop', true)).to.include({ message: 'other', cause: 'stop' });
  },

  async 'a signal is followed after its call has settled, so an abort stops what the method has started'(
    rig,
  ) {
    const controller = new AbortController();
    function startPolling({ notes }, signal) {
      const timer = setInterval(() => (notes.polls = (notes.polls ?? 0) + 1));
      signal.addEventListener('abort', () => {
        clearInterval(timer);
        notes.stoppedBy = signal.reason;
      });
    }
    await rig.run(startPolling, controller.signal);
    await until(() => rig.run(({ notes }) => notes.polls > 2));
    controller.abort('enough');
    expect(await rig.run(({ notes }) => notes.stoppedBy)).to.equal('enough');
  },

  async 'calls that share a signal get one signal, and a restart gives them a new one'(rig) {
    const controller = new AbortController();
    const keep = ({ notes }, signal) => (notes.signals ??= new Set()).add(signal).size;
    const reasons = ({ notes }) => [...notes.signals].map(({ reason }) => reason);
    const sizes = await Promise.all([1, 2, 3].map(() => rig.run(keep, controller.signal)));
    expect([...sizes, await rig.run(keep, new AbortController().signal)]).to.deep.equal([1, 1, 1, 2]);
    rig.host.close();
    if (rig.kind === 'MessagePort') rig.worker.terminate();
    rig.host.start();
    await rig.run(({ notes }) => delete notes.signals);
    await rig.run(keep, controller.signal);
    controller.abort('late');
    expect(await rig.run(reasons)).to.deep.equal(['late']);
  },

  async 'a signal that aborts before its call has left withdraws it'(rig) {
    const [controller, reason] = [new AbortController(), new Error('never mind')];
    const note = (signal) => failureOf(rig.run(({ notes }) => (notes.ran = true), signal));
    const whileStarting = note(controller.signal);
    controller.abort(reason);
    await rig.lab.call.echo();
    for (const outcome of [whileStarting, note(controller.signal)]) expect(await outcome).to.equal(reason);
    expect(await rig.run(({ notes }) => notes.ran)).to.equal(undefined);
  },

  async 'what a method throws arrives as an Error, whole'(rig) {
    const error = await failureOf(
      rig.run(({ notes }) => {
        const error = Object.assign(new Error('Not found', { cause: new TypeError('inner') }), {
          name: 'HttpError',
          status: 404,
          retry() {},
        });
        notes.stack = error.stack;
        throw error;
      }),
    );
    const stack = await rig.run(({ notes }) => notes.stack);
    expect(error)
      .to.be.instanceOf(Error)
      .and.include({ name: 'HttpError', message: 'Not found', status: 404, stack });
    expect(error.cause).to.be.instanceOf(TypeError);
    expect(await failureOf(rig.run(() => Promise.reject('plain text'))))
      .to.be.instanceOf(Error)
      .and.include({ message: 'plain text' });
  },

  async 'an error that is thrown as a plain object arrives as an Error, with its fields'(rig) {
    const error = await failureOf(
      rig.run(() => Promise.reject({ name: 'HttpError', message: 'Gone', status: 410 })),
    );
    expect(error).to.be.instanceOf(Error).and.include({ name: 'HttpError', message: 'Gone', status: 410 });
  },

  async 'a thrown Response arrives as an Error with its status, from a method and from a factory'(rig) {
    await rig.run(
      ({ notes }) => void (notes.failure = new Response('', { status: 404, statusText: 'Not Found' })),
    );
    for (const pending of [rig.run(({ notes }) => Promise.reject(notes.failure)), rig.noteOf(1).ready()].map(
      failureOf,
    )) {
      expect(await pending)
        .to.be.instanceOf(Error)
        .and.include({ status: 404, statusText: 'Not Found', message: '404 Not Found' });
    }
  },

  async 'a full quota arrives as a DOMException, with its code'(rig) {
    const error = await failureOf(
      rig.run(() => {
        throw self.QuotaExceededError
          ? new self.QuotaExceededError('full')
          : new DOMException('full', 'QuotaExceededError');
      }),
    );
    expect(error).to.be.instanceOf(DOMException).and.include({ name: 'QuotaExceededError', code: 22 });
  },

  async 'each call gets its own result while Math.random is fixed'(rig) {
    await rig.lab.call.echo();
    const { random } = Math;
    Math.random = () => 0.5;
    const pending = [rig.run(({ pause }) => pause(20).then(() => 'slow')), rig.run(() => 'quick')];
    Math.random = random;
    expect(await Promise.all(pending)).to.deep.equal(['slow', 'quick']);
  },

  async 'listeners have heard of the state by the time that a call settles'(rig) {
    let heard;
    rig.lab.subscribe(() => (heard = rig.lab.getState().count));
    for (const round of range(30)) {
      await rig.run(
        ({ store }, last) => [3, 2, 1, 0].forEach((back) => store.set({ count: last - back })),
        round * 10,
      );
      expect(heard).to.equal(round * 10);
    }
  },
};
