// What holds for every Dispatcher: a worker behind any endpoint, and the test relay.
import { expect } from 'chai';
import { Nav, Toast } from '../support/features.js';
import { pause, range, until } from '../support/waiting.js';

const dropsOf = (rig) => rig.worker(async ({ relay, drops }) => (await relay.flush(), drops));

export const dispatcherCases = {
  async 'commands arrive once and in order, across features'(rig) {
    rig.handle(Toast);
    rig.handle(Nav);
    await rig.worker(({ relay, Toast, Nav }) => {
      for (let n = 0; n < 5000; n++) relay.dispatch(n % 3 ? Toast : Nav, (it) => it.show(n));
      return relay.flush();
    });
    expect(rig.log).to.deep.equal(range(5000));
    expect(rig.relay.getMetrics()).to.include({ dispatched: 5000, delivered: 5000, pending: 0, queued: 0 });
  },

  async 'a navigation before the router exists happens once, when it registers'(rig) {
    await rig.worker(({ relay, Nav }) => (relay.proxy(Nav).show('/home'), relay.flush()));
    expect(rig.relay.getPendingCount(Nav)).to.equal(1);
    rig.handle(Nav);
    expect(rig.log).to.deep.equal([]);
    await rig.flush();
    expect(rig.log).to.deep.equal(['/home']);
    expect(rig.relay.getMetrics()).to.include({ queued: 1, replayed: 1 });
  },

  async 'waiting commands run by priority, then arrival, across features'(rig) {
    await rig.worker(({ relay, Toast, Nav, ActionPriority }) => {
      relay.dispatchWithPriority(Toast, ActionPriority.LOW, (it) => it.show('low'));
      relay.dispatch(Nav, (it) => it.show('first'));
      relay.dispatch(Toast, (it) => it.show('second'));
      relay.dispatch(Nav, (it) => it.show('critical'), { priority: ActionPriority.CRITICAL });
      return relay.flush();
    });
    rig.handle(Toast);
    rig.handle(Nav);
    await rig.flush();
    expect(rig.log).to.deep.equal(['critical', 'first', 'second', 'low']);
  },

  async 'a proxy keeps the options that it was made with'(rig) {
    await rig.worker(({ relay, Toast }) => {
      const options = { priority: 0 };
      const low = relay.proxy(Toast, options);
      options.priority = 100;
      const high = relay.proxy(Toast, Object.create(options));
      options.priority = NaN;
      low.show('low');
      relay.proxy(Toast).show('normal');
      high.show('high');
      return relay.flush();
    });
    rig.handle(Toast);
    await rig.flush();
    expect(rig.log).to.deep.equal(['high', 'normal', 'low']);
  },

  async 'a full queue evicts the oldest of the lowest priority, and says so'(rig) {
    rig.relay.configure({ maxQueueSize: 2 });
    await rig.worker(({ relay, Toast, drops }) => {
      for (const [name, priority] of [
        ['a', 50],
        ['b', 100],
        ['c', 50],
        ['d', 0],
      ]) {
        relay.proxy(Toast, { priority, onDrop: (reason) => drops.push(`${name} ${reason}`) }).show(name);
      }
    });
    expect(await dropsOf(rig)).to.deep.equal(['a overflow', 'd overflow']);
    rig.handle(Toast);
    await rig.flush();
    expect(rig.log).to.deep.equal(['b', 'c']);
  },

  async 'of three waiting toasts, the withdrawn second is not shown'(rig) {
    await rig.worker(async ({ relay, Toast, drops }) => {
      const controller = new AbortController();
      relay.proxy(Toast).show(1);
      relay.proxy(Toast, { signal: controller.signal, onDrop: (reason) => drops.push(reason) }).show(2);
      relay.proxy(Toast).show(3);
      await relay.flush();
      controller.abort();
      relay.proxy(Toast, { signal: controller.signal, onDrop: (reason) => drops.push(reason) }).show(4);
    });
    expect(await dropsOf(rig)).to.deep.equal(['aborted', 'aborted']);
    rig.handle(Toast);
    await rig.flush();
    expect(rig.log).to.deep.equal([1, 3]);
    expect(rig.relay.getMetrics()).to.include({ dispatched: 4, dropped: 2 });
  },

  async 'a signal has one listener for all its commands, and none after them'(rig) {
    await rig.worker(({ relay, Toast, state }) => {
      state.listeners = new Set();
      const signal = {
        aborted: false,
        addEventListener: (_, listener) => state.listeners.add(listener),
        removeEventListener: (_, listener) => state.listeners.delete(listener),
      };
      for (let n = 0; n < 500; n++) relay.proxy(Toast, { signal }).show(n);
      return relay.flush();
    });
    expect(await rig.worker(({ state }) => state.listeners.size)).to.equal(1);
    rig.handle(Toast);
    await rig.flush();
    expect(await rig.worker(({ state }) => state.listeners.size)).to.equal(0);
  },

  async 'coalescing replaces a command of the same method and key, and joins the tail'(rig) {
    await rig.worker(({ relay, Toast, drops }) => {
      const keyed = (coalesce) => relay.proxy(Toast, { coalesce, onDrop: (reason) => drops.push(reason) });
      keyed('a').show('old');
      keyed('b').show('other key');
      keyed('a').hide('other method');
      keyed(false).show('plain');
      keyed('a').show('new');
    });
    expect(await dropsOf(rig)).to.deep.equal(['coalesced']);
    rig.handle(Toast, { show: (text) => rig.log.push(text), hide: (text) => rig.log.push(text) });
    await rig.flush();
    expect(rig.log).to.deep.equal(['other key', 'other method', 'plain', 'new']);
  },

  async 'a command that is not sticky runs only if it can be handled now'(rig) {
    rig.handle(Nav);
    await rig.worker(({ relay, Toast, Nav, drops }) => {
      const options = { sticky: false, onDrop: (reason) => drops.push(reason) };
      relay.proxy(Toast, options).show('lost');
      relay.proxy(Nav, options).show('run');
    });
    expect(await dropsOf(rig)).to.deep.equal(['unhandled']);
    expect(rig.log).to.deep.equal(['run']);
  },

  async 'an expired command never runs'(rig) {
    await rig.worker(({ relay, Toast, drops }) => {
      relay.proxy(Toast, { expiryMs: 20, onDrop: (reason) => drops.push(reason) }).show('stale');
      relay.proxy(Toast).show('fresh');
      return relay.flush();
    });
    await (rig.relay.advance ?? pause)(30);
    rig.handle(Toast);
    expect(await dropsOf(rig)).to.deep.equal(['expired']);
    expect(rig.log).to.deep.equal(['fresh']);
  },

  async 'clearQueue drops what waits, whoever dispatched it, and nothing later'(rig) {
    rig.listen();
    rig.relay.proxy(Toast).show('from the page');
    await rig.worker(({ relay, Toast, Nav, range }) => {
      for (const n of range(40)) relay.proxy(Toast).show(n);
      relay.proxy(Nav).show('other');
      relay.clearQueue(Toast);
      relay.proxy(Toast).show('later');
      return relay.flush();
    });
    rig.handle(Toast);
    rig.handle(Nav);
    await rig.flush();
    expect(rig.log).to.deep.equal(['other', 'later']);
    expect(rig.dropReasons()).to.deep.equal(Array(41).fill('cleared'));
  },

  async 'after a handler that throws and one that rejects, the third runs'(rig) {
    const causes = [new Error('thrown'), new Error('rejected')];
    rig.handle(Toast, {
      fail() {
        throw causes[0];
      },
      reject: () => Promise.reject(causes[1]),
      show: (text) => rig.log.push(text),
    });
    await rig.worker(({ relay, Toast }) =>
      relay.dispatch(Toast, (it) => void [it.fail(), it.reject(), it.show('third')]),
    );
    await until(() => rig.errors.length === 2 && rig.log.length);
    expect(
      rig.errors.splice(0).map(({ code, feature, method, cause }) => [code, feature, method, cause]),
    ).to.deep.equal([
      ['handler-failed', 'toast', 'fail', causes[0]],
      ['handler-failed', 'toast', 'reject', causes[1]],
    ]);
    expect(rig.relay.getMetrics()).to.include({ dispatched: 3, delivered: 1, failed: 2 });
  },

  async 'an optional method that the implementation lacks is reported by name'(rig) {
    rig.handle(Toast);
    await rig.worker(
      ({ relay, Toast }) => (relay.proxy(Toast).hide?.(), relay.proxy(Toast).show('next'), relay.flush()),
    );
    expect(rig.errors.pop()).to.include({ code: 'missing-method', feature: 'toast', method: 'hide' });
    expect(rig.log).to.deep.equal(['next']);
  },
};

export const crossingCases = {
  async 'arguments arrive as they were at the call'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast, range }) => {
      const toast = relay.proxy(Toast);
      for (const n of range(20)) toast.show(n);
      const bytes = new Uint8Array([1, 2]);
      const shared = { n: 1 };
      const odd = [undefined, NaN, -0, 10n, new Date(5), new Map([[1, shared]]), new Set('a'), /x/g, bytes];
      const value = { odd, shared, view: new DataView(bytes.buffer) };
      value.self = value;
      toast.show(value);
      toast.show({ plain: [shared] });
      shared.n = bytes[0] = 99;
      return relay.flush();
    });
    const [value, plain] = rig.log.slice(20);
    const odd = [
      undefined,
      NaN,
      -0,
      10n,
      new Date(5),
      new Map([[1, { n: 1 }]]),
      new Set('a'),
      /x/g,
      new Uint8Array([1, 2]),
    ];
    expect(value.odd).to.deep.equal(odd);
    expect(value.self).to.equal(value);
    expect(value.odd[5].get(1)).to.equal(value.shared);
    expect(value.view.buffer).to.equal(value.odd[8].buffer);
    expect(plain).to.deep.equal({ plain: [{ n: 1 }] });
  },

  async 'symbol keys stay behind'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast }) => {
      const hidden = { [Symbol()]: () => {} };
      relay.proxy(Toast).show({ inner: { ...hidden, n: 1 } });
      relay.proxy(Toast).show({ inner: { ...hidden, n: new Date() } });
      relay.proxy(Toast).show({ inner: { ...hidden, n: undefined } });
      return relay.flush();
    });
    expect(rig.log.map(({ inner }) => Reflect.ownKeys(inner))).to.deep.equal([['n'], ['n'], ['n']]);
  },

  async 'the deepest nesting that is allowed arrives, and deeper is refused'(rig) {
    rig.handle(Toast);
    const message = await rig.worker(async ({ relay, Toast }) => {
      const nest = (depth, value) => (depth ? nest(depth - 1, { value }) : value);
      relay.proxy(Toast).show(nest(500, 1));
      relay.proxy(Toast).show(nest(499, new Date(0)));
      await relay.flush();
      try {
        relay.proxy(Toast).show(nest(501, 1));
      } catch (error) {
        return error.message;
      }
    });
    expect(rig.log).to.have.length(2);
    expect(message).to.equal(
      'Cannot send toast.show(): argument 1 nests deeper than 500 levels. Flatten it.',
    );
  },

  async 'what cannot be sent throws at the call, names its path, and harms no neighbour'(rig) {
    rig.handle(Toast);
    const error = await rig.worker(async ({ relay, Toast }) => {
      relay.proxy(Toast).show('before');
      try {
        relay.proxy(Toast).show('x', { links: [new URL('http://localhost/')] });
      } catch ({ code, message }) {
        relay.proxy(Toast).show('after');
        await relay.flush();
        return { code, message };
      }
    });
    expect(error.code).to.equal('unsendable');
    expect(error.message).to.match(/toast\.show\(\): argument 2 at \.links\[0] is a URL.*href/);
    expect(rig.log).to.deep.equal(['before', 'after']);
  },

  async 'a nested transfer is detached at the call and keeps its place'(rig) {
    rig.handle(Toast);
    const lengthAfterCall = await rig.worker(async ({ relay, Toast, transfer }) => {
      const pixels = new Uint8Array([1, 2, 3]);
      relay.proxy(Toast).show('before');
      relay.proxy(Toast).show({ frame: transfer(pixels, [pixels.buffer]) });
      const { length } = pixels;
      relay.proxy(Toast).show('after');
      await relay.flush();
      return length;
    });
    expect(lengthAfterCall).to.equal(0);
    expect(rig.log).to.deep.equal(['before', { frame: new Uint8Array([1, 2, 3]) }, 'after']);
  },

  async 'a nested callback may be kept and called twice, and an event arrives as undefined'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast, state }) => {
      state.calls = [];
      relay.proxy(Toast).show({ actions: [{ label: 'Undo', run: (...args) => state.calls.push(args) }] });
      return relay.flush();
    });
    const { run } = rig.log[0].actions[0];
    run(new Event('click'), { nativeEvent: {}, target: null, preventDefault() {} });
    run({ at: new Date(1) });
    expect(() => run({ next() {} })).to.throw(/argument 1 at \.next is a Function/);
    expect(await rig.worker(({ state }) => state.calls)).to.deep.equal([
      [undefined, undefined],
      [{ at: new Date(1) }],
    ]);
  },

  async 'a callback or an onDrop that throws is reported where it ran'(rig) {
    rig.handle(Toast, { show: (callback) => callback() });
    const reported = await rig.worker(async ({ relay, Toast, Nav, errors, until }) => {
      relay.proxy(Toast).show(() => Promise.reject('callback'));
      const onDrop = () => {
        throw 'onDrop';
      };
      relay.proxy(Nav, { sticky: false, onDrop }).show();
      await until(() => errors.length === 2);
      return errors.splice(0).map(({ code, cause }) => `${code} ${cause}`);
    });
    expect(reported).to.have.members(['callback-failed callback', 'callback-failed onDrop']);
  },
};
