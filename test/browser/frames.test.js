import { expect, test, vi } from 'vitest';
import { Nav, Toast } from '../support/features.js';
import { withRig } from '../support/rig.js';
import { nextFrame, range, until } from '../support/waiting.js';

test('commands run inside animation frames, and an idle relay asks for none', () =>
  withRig('Worker', async (rig) => {
    const request = window.requestAnimationFrame;
    const pending = new Set();
    let inFrame = false;
    vi.spyOn(window, 'cancelAnimationFrame').mockImplementation((id) => pending.delete(id));
    vi.spyOn(window, 'requestAnimationFrame').mockImplementation((callback) => {
      const id = request(() => pending.delete(id) && [(inFrame = true), callback(), (inFrame = false)]);
      return pending.add(id) && id;
    });
    rig.handle(Toast, { show: () => rig.log.push(inFrame) });
    await rig.worker(({ relay, Toast }) => (relay.proxy(Toast).show(), relay.flush()));
    expect([rig.log, pending.size]).toEqual([[true], 0]);
  }));

test('delivery goes on where a visible page gets no frames', () =>
  withRig('Worker', async (rig) => {
    vi.spyOn(window, 'requestAnimationFrame').mockImplementation(() => 0);
    rig.relay.configure({ frameBudgetMs: 0 });
    rig.handle(Toast);
    await rig.worker(
      ({ relay, Toast, range }) => (range(500).forEach((n) => relay.proxy(Toast).show(n)), relay.flush()),
    );
    expect(rig.log).toEqual(range(500));
  }));

test('idle time parses the next commands of a flood, but neither all of it nor what nothing handles', () =>
  withRig('Worker', async (rig) => {
    const idle = new Set();
    vi.spyOn(window, 'requestIdleCallback').mockImplementation((work) => idle.add(work) && work);
    vi.spyOn(window, 'cancelIdleCallback').mockImplementation((work) => idle.delete(work));
    rig.relay.configure({ frameBudgetMs: 0, maxQueueSize: Infinity });
    rig.handle(Toast);
    await rig.worker(({ relay, Nav, Toast, range }) => {
      relay.proxy(Nav).show('unhandled');
      for (const n of range(100_000)) relay.proxy(Toast).show(n, 'of many');
    });
    await until(() => rig.relay.getMetrics().dispatched === 100_001 && idle.size);

    const parse = vi.spyOn(JSON, 'parse');
    const parsedWith = (ms) => {
      for (const work of idle) work({ timeRemaining: () => ms });
      return parse.mock.calls.map(([text]) => text).join('');
    };
    expect(parsedWith(0)).toBe('');
    const parsed = parsedWith(50);
    expect(parsed.length).toBeGreaterThan(400_000);
    expect(parsed.length).toBeLessThan(600_000);
    expect(parsed).not.toContain('unhandled');

    rig.relay.configure({ frameBudgetMs: 5 });
    await rig.flush();
    expect(rig.log.filter((n, index) => n === index)).toHaveLength(100_000);
    expect([rig.relay.getPendingCount(Nav), idle.size]).toEqual([1, 0]);
  }));

test('a handler that rejects after its frame is still reported with its arguments', () =>
  withRig('Worker', async (rig) => {
    rig.listen();
    rig.handle(Toast, { show: () => nextFrame().then(() => Promise.reject(new Error('late'))) });
    await rig.worker(({ relay, Toast }) => relay.proxy(Toast).show({ text: 'kept' }));
    await until(() => rig.errors.pop());
    expect(rig.events.at(-1)).toMatchObject({ type: 'error', args: [{ text: 'kept' }] });
  }));
