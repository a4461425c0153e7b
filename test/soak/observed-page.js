import { connectModels } from 'krelay/model';

let feed;
let notifications = 0;

function connect(name) {
  const start = () => new Worker(new URL('./observed.worker.js', import.meta.url), { type: 'module', name });
  const model = connectModels(name, start).model('feed');
  model.subscribe(() => notifications++);
  return model;
}

export async function change(library, count) {
  feed ??= connect(library);
  const last = await feed.call.change(count);
  const { rows } = feed.getState();
  if (rows.at(-1).id !== last || rows[500].tags.length !== 2 || rows[0].note.row !== rows[0])
    throw new Error('The mirror is wrong.');
  return { notifications, visibility: document.visibilityState };
}
