// An instance lives as long as its screen.
import { expect } from 'chai';
import { whileReplaced } from '../support/storage.js';
import { pause, until } from '../support/waiting.js';
import { closeGate, ended, failWith, openGate, statusOf, withTimersOf } from './instances.js';
import { failureOf } from './settings-cases.js';

/** Lets the timers of `keepMs: 0` run, and the worker hear of what they did. */
const endedByNow = (rig) => pause(20).then(() => ended(rig));

/** Returns what leaves the screen. */
async function visitAndWrite(note) {
  const unsubscribe = note.subscribe(() => {});
  await note.call.write('unsaved');
  return unsubscribe;
}

export const screenCases = {
  async 'ready() keeps an instance until its first subscriber, and no longer'(rig) {
    const note = rig.noteOf(1);
    await note.ready();
    expect(await endedByNow(rig)).to.deep.equal([false]);
    const unsubscribe = note.subscribe(() => {});
    // As a component does in each render.
    await note.ready();
    unsubscribe();
    expect(await endedByNow(rig)).to.deep.equal([true]);
  },

  async 'a screen that comes and goes while ready() is pending leaves it to settle'(rig) {
    await closeGate(rig);
    const note = rig.noteOf(1);
    const ready = note.ready();
    note.subscribe(() => {})();
    expect(await endedByNow(rig)).to.deep.equal([false]);
    await openGate(rig);
    await ready;
    expect(await endedByNow(rig)).to.deep.equal([true]);
  },

  async 'with no screen, ready() keeps it for 10 s after it has resolved, from the last time that it was asked'(
    rig,
  ) {
    await closeGate(rig);
    await withTimersOf(10_000, async (timers) => {
      const note = rig.noteOf(1);
      const ready = note.ready();
      await ended(rig);
      expect(timers.count).to.equal(0);
      await openGate(rig);
      await ready;
      const { lastId } = timers;
      await note.ready();
      expect([timers.count, timers.lastId === lastId]).to.deep.equal([1, false]);
      timers.fire();
      expect(await endedByNow(rig)).to.deep.equal([true]);
    });
  },

  async 'the next visit gets a new instance, though a busy page has not yet run its timers'(rig) {
    const note = rig.noteOf(1);
    const leave = await visitAndWrite(note);
    await withTimersOf(0, async (timers) => {
      leave();
      await pause(1);
      void note.ready();
      timers.fire();
    });
    await note.ready();
    expect(note.getState().text).to.equal('');
    expect(await endedByNow(rig)).to.deep.equal([true, false]);
  },

  async 'keepMs also runs out while the device sleeps, and no sooner'(rig) {
    const note = rig.host.family('note', undefined, { keepMs: 60_000 })(1);
    async function textAfter(sleepMs) {
      const leave = await visitAndWrite(note);
      leave();
      await pause(1);
      const later = (real) => real() + sleepMs;
      await whileReplaced(Date, 'now', later, async () => void note.ready());
      await note.ready();
      return note.getState().text;
    }
    expect(await textAfter(30_000)).to.equal('unsaved');
    expect(await textAfter(60_000)).to.equal('');
  },

  async 'ready() takes an instance over in the update that removes its screen, or after a call'(rig) {
    const note = rig.noteOf(1);
    const leave = await visitAndWrite(note);
    leave();
    await note.ready();
    expect(note.getState().text).to.equal('unsaved');
    note.subscribe(() => {})();
    await note.call.write('with no screen');
    await note.ready();
    expect(note.getState().text).to.equal('with no screen');
    expect(await endedByNow(rig)).to.deep.equal([false]);
  },

  async "a ready() that has resolved says so to React's use"(rig) {
    for (const model of [rig.lab, rig.noteOf(1)]) {
      expect(model.ready()).not.to.have.property('status');
      await model.ready();
      expect(model.ready()).to.include({ status: 'fulfilled' });
    }
  },

  async 'a failed instance that nothing holds ends after a second, whatever keepMs is'(rig) {
    await failWith(rig, 'Offline');
    await withTimersOf(1000, async (timers) => {
      for (const keepMs of [0, 60_000, Infinity]) {
        const note = rig.host.family('note', undefined, { keepMs })(keepMs);
        const ready = note.ready();
        await failureOf(ready);
        const { lastId } = timers;
        await pause(20);
        expect(note.ready()).to.equal(ready);
        // A page that polls must not keep the failure for ever.
        await failureOf(note.call.write('again'));
        expect([timers.count, timers.lastId]).to.deep.equal([1, lastId]);
        timers.fire();
        expect(statusOf(note)).to.equal('idle');
      }
    });
    await failWith(rig, undefined);
    await rig.noteOf(Infinity).ready();
  },

  async 'a failed instance stays while its screen does'(rig) {
    await failWith(rig, 'Offline');
    await withTimersOf(1000, async (timers) => {
      const note = rig.noteOf(1);
      const unsubscribe = note.status.subscribe(() => {});
      await until(() => statusOf(note) === 'failed');
      expect(timers.count).to.equal(0);
      unsubscribe();
      expect(timers.count).to.equal(1);
    });
  },

  async 'a failure goes to onError unless a call, ready() or a subscriber of the status hears it'(rig) {
    await failWith(rig, 'Offline');
    const notes = [1, 2, 3, 4].map((key) => rig.noteOf(key));
    for (const note of notes) note.subscribe(() => {});
    notes[0].status.subscribe(() => {});
    notes[3].status.subscribe(() => {})();
    await Promise.all([notes[1].ready(), notes[2].call.write('')].map(failureOf));
    await until(() => notes.every((note) => statusOf(note) === 'failed'));
    const [error, ...others] = rig.errors.splice(0);
    expect([error.code, error.cause.message, others]).to.deep.equal(['callback-failed', 'Offline', []]);
    expect(error.message).to.match(/note\(4\) could not be opened. Error: Offline/);
  },

  async 'a family is called with no key if its factory takes none'(rig) {
    expect(rig.noteOf()).to.equal(rig.noteOf(undefined));
    await rig.noteOf().ready();
    expect(rig.noteOf().getState()).to.deep.equal({ key: undefined, text: '', rows: [] });
  },
};
