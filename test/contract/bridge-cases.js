// What holds across real threads, behind every kind of endpoint. Each case starts unconnected.
import { expect } from 'chai';
import { PROTOCOL_VERSION } from '../support/protocol.js';
import { Nav, Toast } from '../support/features.js';
import { pause, range, until } from '../support/waiting.js';

export const bridgeCases = {
  async 'a page that connects late gets everything, once and in order'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast, range, transfer }) => {
      const buffer = new ArrayBuffer(8);
      for (const n of range(3000)) relay.proxy(Toast).show(n, n === 50 && transfer(buffer, [buffer]));
    });
    rig.connect();
    await rig.flush();
    expect(rig.log).to.deep.equal(range(3000));
  },

  async 'a clearQueue from before the page connected takes effect, once'(rig) {
    rig.connect();
    await rig.worker(({ relay, Toast }) => (relay.proxy(Toast).show('stale'), relay.flush()));
    rig.connection.close();
    await rig.worker(({ relay, Toast }) => (relay.clearQueue(Toast), relay.proxy(Toast).show('fresh')));
    for (let round = 0; round < 2; round++) {
      rig.connection.close();
      rig.connect();
      await rig.flush();
    }
    rig.handle(Toast);
    await rig.flush();
    expect(rig.log).to.deep.equal(['fresh']);
  },

  async 'a worker that closes its end keeps commands until it connects again'(rig) {
    rig.handle(Toast);
    rig.connect();
    await rig.worker(async ({ relay, Toast, state }) => {
      await relay.flush();
      relay.proxy(Toast).show('before');
      (state.connection ?? relay.connect(self)).close();
      relay.proxy(Toast).show('kept');
    });
    await rig.relay.flush();
    expect(rig.log).to.deep.equal(['before']);
    await rig.worker(
      ({ relay, state, port }) => (relay.connect(state.connection ? port : self), relay.flush()),
    );
    expect(rig.log).to.deep.equal(['before', 'kept']);
  },

  async 'the time before a page connects counts toward expiry'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast }) => relay.proxy(Toast, { expiryMs: 20 }).show('stale'));
    await pause(40);
    rig.connect();
    await rig.flush();
    expect(rig.log).to.deep.equal([]);
    expect(rig.relay.getMetrics().expired).to.equal(1);
  },

  async 'a command expires in the worker, once its page has closed the connection'(rig) {
    rig.connect();
    await rig.flush();
    rig.connection.close();
    const drops = await rig.worker(({ relay, Toast, drops, until }) => {
      relay.proxy(Toast, { expiryMs: 100, onDrop: (reason) => drops.push(reason) }).show();
      return until(() => drops.length && drops);
    });
    rig.connect();
    await rig.flush();
    expect([drops, rig.relay.getMetrics().expired]).to.deep.equal([['expired'], 1]);
  },

  async 'a command that is not sticky does not wait for a page'(rig) {
    rig.handle(Toast);
    await rig.worker(({ relay, Toast, drops }) => {
      relay.proxy(Toast, { sticky: false, onDrop: (reason) => drops.push(reason) }).show('now or never');
    });
    rig.connect();
    await rig.flush();
    expect(rig.log).to.deep.equal([]);
    expect(await rig.worker(({ drops }) => drops)).to.deep.equal(['unhandled']);
  },

  async 'with no page, a worker keeps maxBacklog commands and accounts for the rest'(rig) {
    rig.handle(Toast);
    rig.listen();
    await rig.worker(({ relay, Toast, range, drops }) => {
      relay.configure({ maxBacklog: 5 });
      relay.proxy(Toast, { priority: 100 }).show('urgent');
      for (const n of range(30)) relay.proxy(Toast, { onDrop: (reason) => drops.push(reason) }).show(n);
    });
    rig.connect();
    await rig.flush();
    expect(rig.log).to.deep.equal(['urgent', 26, 27, 28, 29]);
    const { drops, codes } = await rig.worker(({ drops, errors }) => ({
      drops,
      codes: errors.map(({ code }) => code),
    }));
    expect(codes).to.deep.equal(['backlog-full']);
    expect(drops).to.deep.equal(Array(26).fill('overflow'));
    expect(rig.relay.getMetrics()).to.include({ dispatched: 31, delivered: 5, dropped: 26 });
  },

  async 'a small maxBacklog costs nothing while a page listens'(rig) {
    rig.handle(Toast);
    rig.connect();
    await rig.flush();
    await rig.worker(({ relay, Toast, range }) => {
      relay.configure({ maxBacklog: 5 });
      for (const n of range(500)) relay.proxy(Toast).show(n);
      return relay.flush();
    });
    expect(rig.log).to.deep.equal(range(500));
    expect(rig.relay.getMetrics().dropped).to.equal(0);
  },

  async 'flush and queries wait for a page'(rig) {
    rig.handle(Nav);
    await rig.worker(({ relay, Toast, Nav, state }) => {
      relay.proxy(Toast).show('waits');
      const queries = [relay.isRegistered(Toast), relay.isRegistered(Nav), relay.getPendingCount(Toast)];
      state.answers = Promise.all([relay.flush(), ...queries]).finally(() => (state.settled = true));
    });
    expect(await rig.worker(({ state }) => state.settled)).to.equal(undefined);
    rig.connect();
    expect(await rig.worker(({ state }) => state.answers)).to.deep.equal([undefined, false, true, 1]);
    expect(await rig.worker(({ relay }) => relay.getDebugInfo())).to.deep.equal({
      ...rig.relay.getDebugInfo(),
      heldCallbacks: 0,
    });
  },

  async 'when the page closes, an open flush resolves and an open query rejects'(rig) {
    rig.connect();
    await rig.flush();
    rig.port.addEventListener('message', ({ data }) => data === 'close' && rig.connection.close());
    await rig.worker(({ relay, Toast, state, port }) => {
      port.postMessage('close');
      state.outcome = Promise.all([relay.flush(), relay.isRegistered(Toast).catch(({ code }) => code)]);
    });
    expect(await rig.worker(({ state }) => state.outcome)).to.deep.equal([undefined, 'disconnected']);
  },

  async 'connecting twice is harmless, and so is closing twice'(rig) {
    rig.handle(Toast);
    const first = rig.connect();
    expect(rig.connect()).to.equal(first);
    first.close();
    rig.connect();
    first.close();
    await rig.worker(({ relay, Toast }) => (relay.proxy(Toast).show('once'), relay.flush()));
    expect(rig.log).to.deep.equal(['once']);
  },

  async 'closing in mid-burst and connecting again loses and repeats nothing'(rig) {
    rig.handle(Toast, {
      show(n) {
        rig.log.push(n);
        if (n % 10_000) return;
        rig.connection.close();
        setTimeout(rig.connect);
      },
    });
    rig.connect();
    await rig.worker(async ({ relay, Toast, pause }) => {
      for (let n = 0; n < 50_000; n++) {
        relay.proxy(Toast).show(n);
        if (n % 2000 === 0) await pause(1);
      }
    });
    await until(() => rig.log.length >= 50_000);
    await rig.flush();
    expect(rig.log).to.deep.equal(range(50_000));
  },

  async 'commands outlive their connection, but their callbacks do not'(rig) {
    rig.connect();
    await rig.worker(
      ({ relay, Toast, state }) => (relay.proxy(Toast).show(() => (state.called = true)), relay.flush()),
    );
    expect(await rig.worker(({ relay }) => relay.getDebugInfo())).to.include({ heldCallbacks: 1 });
    rig.connection.close();
    rig.handle(Toast);
    await rig.relay.flush();
    rig.connect();
    rig.log[0]();
    expect(await rig.worker(({ relay }) => relay.getDebugInfo())).to.include({ heldCallbacks: 0 });
    expect(await rig.worker(({ state }) => state.called)).to.equal(undefined);
  },

  async 'a dropped command frees its callbacks'(rig) {
    rig.connect();
    const held = await rig.worker(async ({ relay, Toast }) => {
      relay.proxy(Toast, { sticky: false }).show(() => {});
      await relay.flush();
      return (await relay.getDebugInfo()).heldCallbacks;
    });
    expect(held).to.equal(0);
  },

  async 'a connection with a features list reaches only those'(rig) {
    rig.handle(Toast);
    rig.relay.proxy(Nav).show('from the page');
    rig.connect({ features: [Toast] });
    const seen = await rig.worker(async ({ relay, Toast, Nav, drops }) => {
      relay.proxy(Nav, { onDrop: (reason) => drops.push(reason) }).show('forbidden');
      relay.clearQueue(Nav);
      relay.proxy(Toast).show('allowed');
      await relay.flush();
      return [drops, await relay.getPendingCount(Nav)];
    });
    expect(seen).to.deep.equal([['forbidden'], 0]);
    expect(rig.log).to.deep.equal(['allowed']);
    expect(rig.relay.getPendingCount(Nav)).to.equal(1);
  },

  async 'a worker that blocks is seen while it is still blocked'(rig) {
    let answered = false;
    rig.handle(Toast, { show: (step) => rig.log.push([step, answered]) });
    rig.connect();
    await rig.worker(({ relay, Toast }) => {
      const block = (ms) => {
        for (const end = Date.now() + ms; Date.now() < end;);
      };
      for (let step = 0; step < 20; step++) {
        relay.proxy(Toast).show(step);
        block(25);
      }
      block(1500);
    });
    answered = true;
    expect(rig.log).to.deep.equal(range(20).map((step) => [step, false]));
  },

  async 'an ImageBitmap moves, in order with its neighbours'(rig) {
    rig.handle(Toast);
    rig.connect();
    const widthAfterCall = await rig.worker(async ({ relay, Toast, transfer }) => {
      const bitmap = await createImageBitmap(new ImageData(4, 2));
      relay.dispatch(
        Toast,
        (it) => void [it.show(1), it.show({ frame: transfer(bitmap, [bitmap]) }), it.show(3)],
      );
      const { width } = bitmap;
      await relay.flush();
      return width;
    });
    expect(widthAfterCall).to.equal(0);
    expect(rig.log.map((value) => value.frame?.width ?? value)).to.deep.equal([1, 4, 3]);
  },

  async 'in debug mode, an error shows where in the worker its command was dispatched'(rig) {
    rig.handle(Toast, { show: () => null.boom });
    rig.connect();
    await rig.worker(({ relay, Toast }) => {
      console.log = () => {};
      relay.configure({ debugMode: true });
      (function announceLogin() {
        relay.dispatch(Toast, (it) => it.show());
      })();
      return relay.flush();
    });
    expect(rig.errors.pop().message).to.match(/Dispatched from:[^]*announceLogin/);
  },

  async 'a malformed message, or another version, is reported and changes nothing'(rig) {
    rig.handle(Toast);
    rig.connect();
    await rig.worker(async ({ relay, Toast, port }, version) => {
      await relay.flush();
      const { scope } = relay;
      port.postMessage({ krelay: 1, scope, packet: { id: '', type: 'APPLY', path: [], argumentList: [] } });
      port.postMessage({ krelay: version + 1, scope, message: { kind: 'bye' } });
      port.postMessage({ krelay: version, scope, message: { kind: 'constructor' } });
      port.postMessage({
        krelay: version,
        scope,
        message: { kind: 'batch', sequence: 9, runs: [{ feature: 'toast' }] },
      });
      port.postMessage({ krelay: null });
      relay.proxy(Toast).show('still works');
      return relay.flush();
    }, PROTOCOL_VERSION);
    expect(rig.errors[0].message).to.match(
      /speaks protocol 1, and this one \d+. Use the same version.*reload the other tabs/,
    );
    expect(rig.errors.splice(0).map(({ code }) => code)).to.deep.equal(Array(5).fill('bad-message'));
    expect(rig.log).to.deep.equal(['still works']);
    expect(rig.relay.getMetrics().dispatched).to.equal(1);
  },
};
