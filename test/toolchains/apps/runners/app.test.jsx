/* global afterEach, beforeEach, describe, expect, jest, test */
import { act, cleanup, render, screen } from '@testing-library/react';
import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import { checkpoint } from 'krelay/model/worker';
import { useFeature } from 'krelay/react';
import { createTestRelay, serveModels } from 'krelay/testing';
import { useState } from 'react';
import { Cart } from './cart';
import { Toast } from './features';

function Banner({ relay }) {
  const [messages, setMessages] = useState([]);
  useFeature(Toast, { show: (message) => setMessages((shown) => [...shown, message]) }, { relay });
  return <p role="status">{messages.join()}</p>;
}

const shown = () => screen.getByRole('status').textContent;

// Fake timers come first, so that the tests after them meet whatever they leave behind.
describe.each(['fake', 'real'])('with %s timers', (timers) => {
  beforeEach(() => void (timers === 'fake' && jest.useFakeTimers()));
  afterEach(() => {
    cleanup();
    KRelay.reset();
    jest.useRealTimers();
  });

  test("a flush on the page's relay outlasts a component that has left", async () => {
    new Cart(KRelay).remove('tea');
    render(<Banner />).unmount();
    const flushed = KRelay.flush();
    if (timers === 'fake') await jest.advanceTimersByTimeAsync(20);
    await flushed;
    expect(KRelay.getPendingCount(Toast)).toBe(1);
  });

  test("a component gets what waited on the page's relay", async () => {
    new Cart(KRelay).remove('tea');
    render(<Banner />);
    await act(() => (timers === 'fake' ? jest.advanceTimersByTimeAsync(20) : KRelay.flush()));
    expect(shown()).toBe('Removed tea');
  });

  test('a component and a view-model meet on the test relay', async () => {
    const relay = createTestRelay();
    const cart = new Cart(relay);
    cart.remove('tea');
    render(<Banner relay={relay} />);
    await act(() => relay.flush());
    act(() => cart.remove('milk'));
    expect(shown()).toBe('Removed tea,Removed milk');
  });

  test('a loop with a checkpoint can be cancelled', async () => {
    const app = connectModels('app', () => null);
    const jobs = {
      async run(signal) {
        for (;;) await checkpoint(signal);
      },
      pass: () => checkpoint().then(() => 'passed'),
    };
    const served = serveModels(app, { jobs });
    const controller = new AbortController();
    expect(await app.model('jobs').call.pass()).toBe('passed');
    const running = app.model('jobs').call.run(controller.signal);
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    served.dispose();
  });

  test('a Date and bytes are copied, and a URL is refused', () => {
    const relay = createTestRelay();
    const bytes = new Uint8Array([1, 2]);
    relay.proxy(Toast).show(new Date(5), bytes);
    bytes[0] = 9;
    const [date, copy] = relay.commands(Toast)[0].args;
    expect([date.getTime(), ...copy]).toEqual([5, 1, 2]);
    expect(() => relay.proxy(Toast).show(new URL('http://localhost'))).toThrow(/is a URL.*href/);
  });
});
