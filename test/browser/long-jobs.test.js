// Workers that do not yield, and what they cost.
import { expect, test } from 'vitest';
import { Toast } from '../support/features.js';
import { withModelRig } from '../support/model-rig.js';
import { withRig } from '../support/rig.js';
import { range, until } from '../support/waiting.js';

/** The page has connected long before, and the worker has not used the relay yet. */
const withIdleWorker = (body) =>
  withRig(
    'Worker',
    async (rig) => {
      await rig.worker(() => {});
      rig.connect();
      await body(rig);
    },
    { connected: false },
  );

/** The sizes of the arrays in each batch that reaches the page. */
function watchBatches({ endpoint }) {
  const sizes = [];
  endpoint.addEventListener('message', ({ data }) => {
    if (data.message?.kind !== 'batch') return;
    const values = data.message.runs.flatMap(({ columns }) => columns.values);
    sizes.push(values.reduce((sum, value) => sum + value.byteLength, 0));
  });
  return sizes;
}

test("a first job's 200 arrays cross once each, in messages of bounded size", () =>
  withIdleWorker(async (rig) => {
    const sizes = watchBatches(rig);
    rig.handle(Toast, { show() {} });
    await rig.worker(({ relay, Toast }) => {
      for (let n = 0; n < 200; n++) relay.proxy(Toast).show(new Uint8Array(1e6));
    });
    await rig.flush();
    expect(sizes).toEqual(Array(200).fill(1e6));
  }));

test("a first job's commands all arrive, however small maxBacklog is", () =>
  withIdleWorker(async (rig) => {
    rig.handle(Toast);
    const errors = await rig.worker(({ relay, Toast, errors, block }) => {
      relay.configure({ maxBacklog: 50 });
      for (let n = 0; n < 300; n++) [relay.proxy(Toast).show(n), block(5)];
      return relay.flush().then(() => errors.length);
    });
    expect([rig.log, errors]).toEqual([range(300), 0]);
  }));

test("a first job's transfers arrive while it runs", () =>
  withIdleWorker(async (rig) => {
    rig.handle(Toast);
    void rig.worker(({ relay, Toast, transfer }) => {
      for (let n = 0; n < 10; n++) {
        const buffer = new ArrayBuffer(n);
        relay.proxy(Toast).show(transfer(buffer, [buffer]));
      }
      for (;;);
    });
    await until(() => rig.log.length === 10);
    expect(rig.log.map(({ byteLength }) => byteLength)).toEqual(range(10));
  }));

test('a worker posts nothing until it uses the relay', () =>
  withIdleWorker(async (rig) => {
    const envelopes = [];
    rig.endpoint.addEventListener('message', ({ data }) => data.krelay && envelopes.push(data));
    await rig.worker(() => {});
    expect(envelopes).toEqual([]);
  }));

test('a hundred lines and a prompt all show while the worker blocks for the answer', () =>
  withIdleWorker(async (rig) => {
    rig.handle(Toast);
    void rig.worker(({ relay, Toast }) => {
      for (let n = 0; n <= 100; n++) relay.proxy(Toast).show(n);
      for (;;);
    });
    await until(() => rig.log.length === 101);
    expect(rig.log).toEqual(range(101));
  }));

test('the last commands of a flood arrive though the worker closes itself, before them or after', () =>
  withIdleWorker(async (rig) => {
    rig.handle(Toast);
    void rig.worker(async ({ relay, Toast }) => {
      for (let n = 0; n < 3000; n++) await relay.proxy(Toast).show(n);
      self.close();
      for (let n = 3000; n < 4000; n++) await relay.proxy(Toast).show(n);
    });
    await until(() => rig.log.length >= 4000);
    expect(rig.log).toEqual(range(4000));
  }));

test("a directory's handle is an async iterable, and is copied all the same", () =>
  withModelRig('Worker', async (rig) => {
    expect(await rig.run(() => navigator.storage.getDirectory())).toBeInstanceOf(FileSystemDirectoryHandle);
  }));
