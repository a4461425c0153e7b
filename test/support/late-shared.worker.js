// A SharedWorker that connects its relays only after its first tab has arrived.
import { KRelay } from 'krelay/worker';
import { Toast } from './features.js';
import { pause } from './waiting.js';

async function connectLate() {
  await new Promise((resolve) => self.addEventListener('connect', resolve, { once: true }));
  for (const scope of self.name.split(' ')) {
    await pause(10);
    KRelay.create(scope).connect(self);
    KRelay.create(scope).proxy(Toast).show(scope);
  }
}

void connectLate();
