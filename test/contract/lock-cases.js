// What a SharedWorker makes of a tab's lock that it finds free. Each case starts unconnected.
import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { until } from '../support/waiting.js';

/** Connects, and resolves with the tab's announcement of its lock, which the worker has not been sent. */
async function connectUnannounced(rig, endpoint) {
  let announcement;
  const post = rig.port.postMessage.bind(rig.port);
  rig.port.postMessage = (envelope, ...rest) => {
    if (envelope.message?.kind === 'locked') announcement = envelope;
    else post(envelope, ...rest);
  };
  rig.connection = rig.relay.connect(endpoint);
  await rig.flush();
  await until(() => announcement);
  return announcement;
}

/** Has the worker hear `times` in a row of a lock that nobody holds, and waits until it has done with that lock. */
const announceFreeLock = (rig, announcement, times) =>
  rig.worker(
    async ({ port, until }, data, times) => {
      const request = navigator.locks.request.bind(navigator.locks);
      let [made, settled] = [0, 0];
      navigator.locks.request = (...args) => {
        made++;
        return request(...args).finally(() => settled++);
      };
      for (let n = 0; n < times; n++) port.dispatchEvent(new MessageEvent('message', { data }));
      await until(() => made >= times && settled === made);
    },
    { ...announcement, message: { ...announcement.message, lock: `${rig.relay.scope} free` } },
    times,
  );

const leaveWaiting = (rig) =>
  rig.worker(({ relay, Toast, drops }) => {
    relay.proxy(Toast, { onDrop: (reason) => drops.push(reason) }).show('waiting');
    return relay.flush();
  });

export const lockCases = {
  async 'a page behind a port, whose lock is in another origin, stays connected when it announces it twice'(
    rig,
  ) {
    const announcement = await connectUnannounced(rig, rig.port);
    await leaveWaiting(rig);
    await announceFreeLock(rig, announcement, 2);
    expect(await rig.worker(({ drops }) => drops)).to.deep.equal([]);
    rig.handle(Toast);
    await rig.worker(({ relay, Toast }) => (relay.proxy(Toast).show('later'), relay.flush()));
    expect(rig.log).to.deep.equal(['waiting', 'later']);
  },

  async 'a tab that has crashed by the time that the worker hears of its lock counts as gone'(rig) {
    const announcement = await connectUnannounced(rig, rig.endpoint);
    await leaveWaiting(rig);
    await announceFreeLock(rig, announcement, 1);
    expect(await rig.worker(({ drops }) => drops)).to.deep.equal(['disconnected']);
  },
};
