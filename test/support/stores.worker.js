import { exposeModels } from 'krelay/model/worker';
import { KRelay } from 'krelay/worker';
import { Toast } from './features.js';
import { add, createList, finish } from './store-libraries.js';

const [scope, library] = self.name.split('/');
const relay = KRelay.create(scope);
const { adapt, apply } = createList(library, 2);
const toast = () => relay.proxy(Toast).show();
const list = {
  store: adapt(),
  finish() {
    apply(add(2));
    // Within an action, MobX has not told its reactions yet.
    if (library === 'MobX') apply(finish(2), toast);
    else [apply(finish(2)), toast()];
  },
  finishLater() {
    setTimeout(() => [apply(add(2)), setTimeout(() => apply(finish(2)), 20)]);
  },
  addMany(count) {
    for (let id = 2; id < count; id++) apply(add(id));
    toast();
  },
};
exposeModels({ list }, { relay });
