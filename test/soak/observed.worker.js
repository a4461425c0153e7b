// A feed of 1,000 rows in Vue or MobX. Each change adds a row, drops one and edits one.
import { storeOfMobx } from 'krelay/mobx';
import { exposeModels } from 'krelay/model/worker';
import { storeOfVue } from 'krelay/vue';
import { observable, runInAction } from 'mobx';
import { reactive } from 'vue';
import { nextTask, range } from '../support/waiting.js';

// The getter ties each row to something that outlives it, and a row is in a cycle with its note.
const make = self.name === 'Vue' ? reactive : observable;
const today = make({ day: 0 });
function rowOf(id) {
  const row = make({
    id,
    tags: ['new'],
    note: {},
    get isDue() {
      return this.id < today.day;
    },
  });
  runInAction(() => (row.note.row = row));
  return row;
}

const source = make({ rows: range(1000).map(rowOf) });
let next = 1000;

async function change(count) {
  for (const end = next + count; next < end; next++) {
    runInAction(() => {
      source.rows.shift();
      source.rows.push(rowOf(next));
      source.rows[500].tags.push('seen');
    });
    await nextTask();
  }
  return next - 1;
}

exposeModels({
  feed: { store: self.name === 'Vue' ? storeOfVue(() => source) : storeOfMobx(source), change },
});
