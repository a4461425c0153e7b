import { createModelRig } from '../support/model-rig.js';
import { range, until } from '../support/waiting.js';

const rig = createModelRig('Worker');
let notifications = 0;
rig.lab.subscribe(() => notifications++);

/** A feed of 1,000 rows. Each change adds a row, drops one, edits one and adds to a text. */
export async function change(count) {
  const last = await rig.run(async ({ store, notes, range }, count) => {
    const { port1, port2 } = new MessageChannel();
    const nextTask = () => new Promise((resolve) => [(port1.onmessage = resolve), port2.postMessage(0)]);
    const rowOf = (id) => ({ id, text: `Row ${id}`, tags: ['new'], at: new Date(id) });
    notes.next ??= (store.set({ rows: range(1000).map(rowOf), log: '' }), 1000);
    for (const end = notes.next + count; notes.next < end; notes.next++) {
      const { rows, log } = store.getState();
      const edited = rows.with(500, { ...rows[500], tags: ['seen'] });
      store.set({
        rows: [...edited.slice(1), rowOf(notes.next)],
        log: log.length > 5000 ? '' : `${log}line `,
      });
      await nextTask();
    }
    port1.close();
    return notes.next - 1;
  }, count);
  if (rig.lab.getState().rows.at(-1).id !== last || rig.errors.length)
    throw new Error('The mirror is wrong.');
  return { notifications, visibility: document.visibilityState };
}

let lastKey = 0;

export async function openAndEnd(count) {
  for (let done = 0; done < count; done += 100) {
    const notes = range(100).map(() => rig.noteOf(++lastKey));
    await Promise.all(notes.map((note) => note.call.write('text')));
    await until(() => notes.every((note) => note.status.getState().status === 'idle'));
    await rig.run(({ notes }) => void delete notes.opened);
  }
}

/** Calls with functions, and streams of which some are read to their end, some broken off and some dropped. */
export async function longWork(count) {
  const REPORT = 'async ({ range }, tell, ask) => (range(100).forEach((n) => tell(n)), ask())';
  const COUNT = 'async function* ({ range }, tell) { for (const n of range(100)) yield (tell(n), n); }';
  for (const round of range(count)) {
    let told = 0;
    const answer = await rig.run(
      REPORT,
      (n) => (told = n === told ? n + 1 : NaN),
      () => told,
    );
    const stream = await rig.run(COUNT, () => ({}));
    let read = 0;
    if (round % 3 === 0) await stream.next();
    else for await (const n of stream) if (n !== read++ || (round % 3 === 1 && read === 50)) break;
    if (answer !== 100 || read !== (round % 3) * 50 || rig.errors.length)
      throw new Error('Something was lost.');
  }
}

let tabRig;

/** A screen's visit in which everything happens at once. Either tab may reload what the other is using. */
async function visit(n) {
  const note = tabRig.noteOf(n % 7);
  const leave = note.subscribe(() => {});
  const controller = new AbortController();
  const REPORT = `async ({ range, checkpoint, store }, tell, signal) => {
    for (const n of range(200)) { await checkpoint(signal); tell(n); if (n % 50 === 0) store.set({ n }); }
  }`;
  let told = 0;
  const tell = (count) => {
    if (count !== told++) throw new Error('A function came out of order.');
    if (n % 3 === 0 && count === 20) controller.abort('enough');
  };
  async function read() {
    let next = 0;
    for await (const count of await note.call.run('async function* () { for (let n = 0; ; n++) yield n; }')) {
      if (count !== next++) throw new Error('An item came out of order.');
      if (next === (n % 50 === 0 ? 1100 : 10)) break;
    }
  }
  const outdate = ({ models }, n) => models.note.reload(n % 40 === 39 ? undefined : n % 7);
  const outcomes = await Promise.allSettled([
    note.call.run(REPORT, tell, controller.signal),
    read(),
    n % 4 === 3 && tabRig.run(outdate, n),
  ]);
  leave();
  const failure = outcomes.find(({ reason }) => reason && reason !== 'enough');
  if (failure || tabRig.errors.length) throw failure?.reason ?? tabRig.errors[0];
}

/** Visits in a SharedWorker, five at a time. */
export async function mixedLoad(count) {
  tabRig ??= createModelRig('SharedWorker', 'plain', 'soak');
  for (let done = 0; done < count; done += 5) await Promise.all(range(5).map((n) => visit(done + n)));
  await until(() => range(7).every((key) => tabRig.noteOf(key).status.getState().status === 'idle'));
}

/** What both threads still hold of the mixed load. Call it when both tabs have finished. */
export async function countHeld() {
  const host = tabRig.host[Object.getOwnPropertySymbols(tabRig.host)[0]]();
  const inWorker = await tabRig.run(({ notes, errors }) => {
    const opened = notes.opened?.splice(0) ?? [];
    return (
      opened.filter(({ signal, store }) => !signal.aborted || store.listeners.size).length + errors.length
    );
  });
  return inWorker + host.parts.instances.all().length + Number(!host.isSettled);
}
