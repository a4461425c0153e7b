// Uses the relay in its very first task, in the way that its name asks for.
import { KRelay } from 'krelay/worker';
import { Toast } from './features.js';
import { pause, range } from './waiting.js';

const [scope, story] = self.name.split(' ');
if (story === 'awaits') await pause(500);
const relay = KRelay.create(scope);
const toast = relay.proxy(Toast);

if (story === 'reports') {
  toast.show('spinner');
  for (let step = 0, last = Date.now(); ;) {
    if (Date.now() - last < 50) continue;
    last = Date.now();
    toast.show(step++);
  }
}
for (const n of range(100)) toast.show(n);
if (story === 'flushes') for (relay.flush(); ;);
if (story === 'closes') self.close();
else postMessage('dispatched');
