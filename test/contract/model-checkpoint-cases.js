import { expect } from 'chai';
import { range, until } from '../support/waiting.js';
import { holdingNothing } from './long-work.js';
import { failureOf } from './settings-cases.js';

export const checkpointCases = holdingNothing({
  async "a loop with a checkpoint answers other calls, and stops with its signal's reason"(rig) {
    const controller = new AbortController();
    const loop = async ({ notes, checkpoint }, signal) => {
      for (notes.rounds = 0; ; notes.rounds++) await checkpoint(signal);
    };
    const pending = failureOf(rig.work(loop, controller.signal));
    await until(() => rig.run(({ notes }) => notes.rounds > 1000));
    controller.abort(new RangeError('enough'));
    expect(await pending)
      .to.be.instanceOf(RangeError)
      .and.include({ message: 'enough' });
  },

  async 'most checkpoints let no task run, and one needs no signal'(rig) {
    const pauses = await rig.work(async ({ checkpoint }) => {
      let pauses = 0;
      for (let round = 0; round < 10_000; round++) {
        let hasPassed = false;
        const passing = checkpoint().then(() => (hasPassed = true));
        for (let wait = 0; wait < 8; wait++) await null;
        if (!hasPassed) pauses++;
        await passing;
      }
      return pauses;
    });
    expect(pauses).to.be.within(1, 1000);
  },

  async 'a checkpoint refuses what is no signal'(rig) {
    const error = await failureOf(rig.work(({ checkpoint }) => checkpoint(new AbortController())));
    expect(error.message).to.match(/throwIfAborted/);
  },

  async 'as a first line, it skips the searches that were aborted while they waited'(rig) {
    const search = async ({ notes, checkpoint, block }, n, signal, onStart) => {
      await checkpoint(signal);
      notes.ran.push(n);
      onStart();
      if (n === 0) block(400);
    };
    await rig.run(({ notes }) => void (notes.ran = []));
    const outcomes = [];
    let controller;
    function type(n) {
      controller?.abort();
      controller = new AbortController();
      const onStart = () => void (n === 0 && range(5).forEach((later) => type(later + 1)));
      outcomes.push(
        rig.work(search, n, controller.signal, onStart).then(
          () => 'done',
          ({ name }) => name,
        ),
      );
    }
    type(0);
    await until(() => outcomes.length === 6);
    expect(await Promise.all(outcomes)).to.deep.equal(['done', ...Array(4).fill('AbortError'), 'done']);
    expect(await rig.run(({ notes }) => notes.ran)).to.deep.equal([0, 5]);
  },
});
