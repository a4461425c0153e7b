// Real keys in each framework's fields, beside a worker that is busy.
import { describe, expect, onTestFinished, test } from 'vitest';
import { cdp, userEvent } from 'vitest/browser';
import { FORMS } from '../support/forms.jsx';
import { createModelRig } from '../support/model-rig.js';
import { nextFrame, pause, until } from '../support/waiting.js';

const BLANK = { text: '', email: '', area: '', box: false, choice: 'a' };

/** Runs in the worker. It waits for the gate if a test has closed that, and then takes its time. */
const save = String(async ({ store, notes, block }, name, value, tidy) => {
  (notes.saved ??= []).push(value);
  await notes.gate;
  block(30);
  store.set({ [name]: (0, eval)(tidy)(value) });
});

describe.each(Object.keys(FORMS))('%s', (framework) => {
  /** `text` changes how the first field is bound, and `tidy` is what the worker does to each value. */
  async function start({ text = {}, box, tidy = (value) => value, modelOf, submit } = {}) {
    const rig = createModelRig('Worker');
    const send = (model, name, value) => model.call.run(save, name, value, String(tidy));
    await rig.run(({ store }, blank) => store.set(blank), BLANK);
    const fields = Object.keys(BLANK).map((name) => ({
      select: (state) => state?.[name] ?? BLANK[name],
      send: (model, _, value) => send(model, name, value),
      ...(name === 'text' && (typeof text === 'function' ? text(send) : text)),
      ...(name === 'box' && box),
    }));
    const target = document.body.appendChild(document.createElement('div'));
    const screen = { modelOf: (id) => modelOf?.(rig, id) ?? rig.lab, submit };
    let unmount = FORMS[framework](target, { screen, fields });
    const stop = () => [unmount?.(), (unmount = undefined)];
    onTestFinished(() => [stop(), rig.host.close(), target.remove()]);
    const form = await until(() => target.querySelector('form'));
    return {
      ...rig,
      form,
      stop,
      closeGate: () => rig.run(({ notes }) => void (notes.gate = new Promise((open) => (notes.open = open)))),
      openGate: () => rig.run(({ notes }) => notes.open()),
      saved: () => rig.run(({ notes }) => notes.saved),
      settled: () => rig.run(({ pause }) => pause(0)).then(nextFrame),
    };
  }

  test('text, email, a textarea, a checkbox and a select keep what was entered until the worker has it', async () => {
    const { form, lab, closeGate, openGate, settled } = await start();
    const entered = { text: 'green tea', email: 'a@b.example', area: 'one\ntwo', box: true, choice: 'c' };
    const read = () => ({ ...Object.fromEntries(new FormData(form)), box: form.box.checked });
    await closeGate();
    await userEvent.type(form.text, entered.text);
    await userEvent.type(form.email, entered.email);
    await userEvent.type(form.area, 'one{Enter}two');
    await userEvent.click(form.box);
    await userEvent.selectOptions(form.choice, 'c');
    await nextFrame();
    expect(read()).toEqual(entered);
    await openGate().then(settled);
    expect(lab.getState()).toMatchObject(entered);
    expect(read()).toEqual(entered);
  });

  test('a chat box that the page clears on submit sends each message whole', async () => {
    const sent = [];
    function submit(model, setText) {
      sent.push(model.call.run(String(({ store }) => store.getState().text)));
      setText('');
    }
    const sendNow = (model, _, value) =>
      model.call.run(
        String(({ store, block }, text) => void [block(40), store.set({ text })]),
        value,
      );
    const { form, settled } = await start({ submit, text: { send: sendNow, coalesce: true } });
    await userEvent.type(form.text, 'hi{Enter}yo{Enter}');
    expect(await Promise.all(sent)).toEqual(['hi', 'yo']);
    await settled();
    expect(form.text.value).toBe('');
  });

  test.each([
    ['its selector', { a: 'old a', b: 'old b' }, false],
    ['its key, though both records are blank', { a: '', b: '' }, true],
  ])('a draft stays with its record, known by %s', async (_, notes, hasKey) => {
    const nameOf = (id) => ['a', 'b'][id];
    const text = (send) => ({
      select: (state, id) => state[nameOf(id)] ?? '',
      send: (model, id, value) => send(model, nameOf(id), value),
      coalesce: true,
      hasKey,
    });
    const { form, lab, run, closeGate, openGate, settled } = await start({ text });
    await run(({ store }, notes) => store.set(notes), notes).then(closeGate);
    await userEvent.type(form.text, '{End} one');
    await userEvent.click(form.next);
    await expect.poll(() => form.text.value).toBe(notes.b);
    await userEvent.type(form.text, '{End} two');
    await openGate().then(settled);
    expect(lab.getState()).toMatchObject({ a: `${notes.a} one`, b: `${notes.b} two` });
  });

  test.each([
    ['a list of objects', (text) => [{ label: text }]],
    ['a date', (text) => new Date(text.length)],
    ['a set of lists', (text) => new Set([[text]])],
    ['a URL', (text) => new URL(`http://localhost/${text}`)],
    ['an object with a function', (text) => ({ text, format: () => text })],
  ])('a draft shows, and stays with its record, though the selector makes %s anew', async (_, wrap) => {
    const select = (state, id) => wrap(id ? 'other' : (state.text ?? ''));
    const { form, closeGate, openGate, settled } = await start({ text: { select } });
    await closeGate();
    await userEvent.fill(form.text, 'tea');
    await nextFrame();
    expect(form.text.value).toBe('tea');
    await userEvent.click(form.next);
    await expect.poll(() => form.text.value).toBe(String(wrap('other')));
    await openGate().then(settled);
  });

  test('the hooks follow another model, and a draft stays with the old one', async () => {
    const modelOf = (rig, id) =>
      rig.host.family('note', undefined, { keepMs: 60_000 })(id, { seed: { text: `${id}` } });
    const rig = await start({ modelOf });
    await modelOf(rig, 0).ready().then(rig.closeGate);
    await userEvent.type(rig.form.text, '{End}a');
    await userEvent.click(rig.form.next);
    await expect
      .poll(() => [rig.form.text.value, rig.form.querySelector('output').value])
      .toEqual(['1', '1']);
    await rig.openGate().then(rig.settled);
    expect([0, 1].map((id) => modelOf(rig, id).getState().text)).toEqual(['0a', '1']);
    await modelOf(rig, 1).call.write('new');
    await expect.poll(() => rig.form.text.value).toBe('new');
  });

  test('with coalesce, stale values are skipped, and the newest is sent when the send before has settled', async () => {
    const sendSlowly = (model, _, value) =>
      model.call.run(
        String(({ store, notes }, text) => {
          (notes.saved ??= []).push(text);
          return navigator.locks.request('slow search', () => store.set({ text }));
        }),
        value,
      );
    const { form, lab, saved } = await start({ text: { coalesce: true, send: sendSlowly } });
    await navigator.locks.request('slow search', () => userEvent.type(form.text, 'oolong'));
    await expect.poll(() => lab.getState().text).toBe('oolong');
    expect(await saved()).toEqual(['o', 'oolong']);
  });

  test.each([
    ['unmounting', ({ stop }) => stop()],
    ['leaving the page', () => dispatchEvent(new Event('pagehide'))],
  ])('with coalesce, %s sends the value that waits', async (_, leave) => {
    const rig = await start({ text: { coalesce: true } });
    await rig.closeGate();
    await userEvent.type(rig.form.text, 'tea');
    const posted = [];
    const { postMessage } = rig.worker;
    rig.worker.postMessage = (...args) => [
      posted.push(JSON.stringify(args[0])),
      postMessage.apply(rig.worker, args),
    ];
    leave(rig);
    await expect.poll(() => posted.join()).toContain('"tea"');
    dispatchEvent(new Event('pageshow'));
    await rig.openGate().then(rig.settled);
  });

  test('a debounced send loses no letters, though the worker answers an earlier one differently', async () => {
    let sendLast;
    const text = (send) => ({
      send: (model, _, value) => void (sendLast = () => send(model, 'text', value)),
    });
    const { form, settled } = await start({ text, tidy: (value) => value.toUpperCase() });
    await userEvent.type(form.text, 'ool');
    const earlier = sendLast;
    await userEvent.keyboard('o');
    await earlier().then(settled);
    await userEvent.keyboard('ng');
    expect(form.text.value).toBe('oolong');
    await sendLast().then(settled);
    expect(form.text.value).toBe('OOLONG');
  });

  test('text that send ignores goes when the user has left the input', async () => {
    const text = (send) => ({
      send: (model, _, value) => void (/^\d*$/.test(value) && send(model, 'text', value)),
    });
    const { form, settled } = await start({ text });
    await userEvent.type(form.text, '1').then(settled);
    await userEvent.keyboard('x').then(settled);
    expect(form.text.value).toBe('1x');
    form.text.blur();
    await expect.poll(() => form.text.value).toBe('1');
  });

  test('a click that send ignores is taken back, though the box keeps the focus', async () => {
    const { form } = await start({ box: { send() {} } });
    await userEvent.click(form.box);
    await expect.poll(() => form.box.checked).toBe(false);
    expect(document.activeElement).toBe(form.box);
  });

  test('a debounced send keeps its text when the user leaves the input before the call', async () => {
    let sendLast;
    const text = (send) => ({
      send: (model, _, value) => void (sendLast = () => send(model, 'text', value)),
    });
    const { form, closeGate, openGate, settled } = await start({ text });
    await closeGate();
    await userEvent.type(form.text, 'tea');
    form.text.blur();
    await pause(0);
    const sent = sendLast();
    // Longer than a draft waits for its call.
    await pause(1200);
    expect(form.text.value).toBe('tea');
    await openGate()
      .then(() => sent)
      .then(settled);
    expect(form.text.value).toBe('tea');
  });

  test('the caret stays between the same letters when the worker changes the text', async () => {
    const { form, run, settled } = await start({ tidy: (value) => value.replace(/\D/g, '') });
    await userEvent.type(form.text, '1245{ArrowLeft}{ArrowLeft}-').then(settled);
    await userEvent.keyboard('3').then(settled);
    expect(form.text.value).toBe('12345');
    await run(({ store }) => store.set({ text: '00 12345' })).then(settled);
    expect([form.text.value, form.text.selectionStart]).toEqual(['00 12345', 6]);
  });

  test('an email keeps what was typed until it loses the focus', async () => {
    const { form, settled } = await start({ tidy: (value) => value.toLowerCase() });
    await userEvent.type(form.email, 'ad@B.example{Home}{ArrowRight}X').then(settled);
    await userEvent.keyboard('Y').then(settled);
    expect(form.email.value).toBe('aXYd@B.example');
    form.email.blur();
    await expect.poll(() => form.email.value).toBe('axyd@b.example');
  });

  test('losing the focus ends a composition that never said so', async () => {
    const { form, settled } = await start({ tidy: (value) => value.toUpperCase() });
    await userEvent.type(form.text, 'a').then(settled);
    document.body.dispatchEvent(new CompositionEvent('compositionstart', { bubbles: true }));
    await cdp().send('Input.insertText', { text: 'b' }).then(settled);
    expect(form.text.value).toBe('Ab');
    form.text.blur();
    await expect.poll(() => form.text.value).toBe('AB');
  });
});
