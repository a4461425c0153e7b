// Values that hold something scarce until they are closed.
import { expect, test, vi } from 'vitest';
import { Toast } from '../support/features.js';
import { withRig } from '../support/rig.js';

test('every frame of a camera arrives, though the worker closes only its own', () =>
  withRig('Worker', async (rig) => {
    const [track] = (await navigator.mediaDevices.getUserMedia({ video: true })).getTracks();
    const { readable } = new globalThis.MediaStreamTrackProcessor({ track });
    rig.handle(Toast, { show: (frame) => [rig.log.push(frame.codedWidth), frame.close()] });
    await rig.worker(async ({ relay, Toast }, readable) => {
      const reader = readable.getReader();
      for (let n = 0; n < 30; n++) {
        const { value: frame } = await reader.read();
        relay.proxy(Toast).show(frame);
        frame.close();
      }
      await relay.flush();
    }, readable);
    track.stop();
    expect(rig.log).toEqual(Array(30).fill(640));
  }));

test('the page closes the bitmaps of commands that it drops', () =>
  withRig('Worker', async (rig) => {
    const close = vi.spyOn(ImageBitmap.prototype, 'close');
    await rig.worker(async ({ relay, Toast, transfer }) => {
      for (let n = 1; n <= 10; n++) {
        const bitmap = await createImageBitmap(new ImageData(n, 1));
        relay.proxy(Toast, { coalesce: true }).show({ bitmap: transfer(bitmap, [bitmap]) });
      }
      await relay.flush();
    });
    rig.handle(Toast);
    await rig.flush();
    expect([close.mock.calls.length, rig.log.map(({ bitmap }) => bitmap.width)]).toEqual([9, [10]]);
  }));

test("a worker closes its copies of bitmaps that never leave, and not the app's own", () =>
  withRig(
    'Worker',
    async (rig) => {
      const outcome = await rig.worker(async ({ relay, Toast }) => {
        const closed = [];
        const { close } = ImageBitmap.prototype;
        ImageBitmap.prototype.close = function () {
          closed.push(this.width);
          close.call(this);
        };
        const bitmap = await createImageBitmap(new ImageData(3, 1));
        const sendAndClear = () => (
          relay.proxy(Toast).show(bitmap),
          relay.clearQueue(Toast),
          closed.splice(0)
        );
        return [sendAndClear(), sendAndClear(), bitmap.width];
      });
      // The first value of a platform's class is copied once more, to see whether the engine keeps its class.
      expect(outcome).toEqual([[3, 3], [3], 3]);
    },
    { connected: false },
  ));

test('an AudioWorklet, which has no structuredClone, sends a Date and bytes', async () => {
  await withRig('test relay', async (rig) => {
    const context = new OfflineAudioContext(1, 128, 8000);
    await context.audioWorklet.addModule(new URL('../support/meter.worklet.js', import.meta.url));
    rig.relay.connect(new AudioWorkletNode(context, 'meter').port);
    await expect.poll(() => rig.relay.commands().length).toBe(1);
    const [date, samples, refusal] = rig.relay.commands()[0].args;
    expect([date, samples]).toEqual([new Date(5), new Float32Array([0.5])]);
    expect(refusal).toMatch(/argument 1 is a WeakMap/);
  });
});
