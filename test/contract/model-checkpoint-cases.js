import { expect } from 'chai';
import { nextFrame, range, until } from '../support/waiting.js';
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

  async 'a checkpoint lets tasks run after a message and then every 10 ms, and needs no signal'(rig) {
    // The page says in its next frame that it has taken the first state. No message may come during the loop.
    await rig.lab.ready();
    for (let frames = 0; frames < 3; frames++) await nextFrame();
    const pausedAt = await rig.work(async ({ checkpoint }) => {
      const pausedAt = [];
      let ms = 0;
      performance.now = () => ms;
      for (; ms < 100; ms++) {
        let hasPassed = false;
        const passing = checkpoint().then(() => (hasPassed = true));
        for (let wait = 0; wait < 8; wait++) await null;
        if (!hasPassed) pausedAt.push(ms);
        await passing;
      }
      delete performance.now;
      return pausedAt;
    });
    expect(pausedAt).to.deep.equal(range(10).map((n) => 10 * n));
  },

  async 'a checkpoint refuses what is no signal'(rig) {
    const error = await failureOf(rig.work(({ checkpoint }) => checkpoint(new AbortController())));
    expect(error).to.be.instanceOf(TypeError);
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
