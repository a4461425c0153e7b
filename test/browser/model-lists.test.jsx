import { useModel } from 'krelay/react';
import { Profiler } from 'react';
import { expect, onTestFinished, test } from 'vitest';
import { createModelRig } from '../support/model-rig.js';
import { mountReact } from '../support/note-routes.jsx';
import { range, until } from '../support/waiting.js';

function Row({ note }) {
  const { status } = useModel(note.status);
  return <li>{`${useModel(note, (state) => state?.key)} ${status}`}</li>;
}

test.each([
  ['by itself', () => {}],
  ['while the app awaits each ready()', (notes) => Promise.all(notes.map((note) => note.ready()))],
])('a list that opens 500 instances %s commits a few times in each frame', async (_, wait) => {
  const rig = createModelRig('Worker');
  await rig.lab.ready();
  const notes = range(500).map((key) => rig.noteOf(key));
  const commits = [0];
  let frame = requestAnimationFrame(function onFrame() {
    commits.push(0);
    frame = requestAnimationFrame(onFrame);
  });
  const target = document.createElement('ul');
  const rows = notes.map((note, key) => <Row key={key} note={note} />);
  const root = mountReact(
    target,
    <Profiler id="list" onRender={() => commits[commits.length - 1]++}>
      {rows}
    </Profiler>,
  );
  onTestFinished(() => [root.stop(), rig.host.close(), cancelAnimationFrame(frame)]);
  await wait(notes);
  await until(
    () =>
      target.textContent ===
      range(500)
        .map((key) => `${key} ready`)
        .join(''),
  );
  // The mount and its effects, two instances at once, the frame's own, and the last.
  expect(Math.max(...commits)).toBeLessThanOrEqual(7);
});
