// A worker, dedicated or shared, that does what a test tells it. Its name is its relay's scope.
import * as Comlink from 'comlink';
import { KRelay as PageRelay } from 'krelay';
import { defineSettings, openSettings } from 'krelay/settings';
import { KRelay } from 'krelay/worker';
import { puppetContext } from './puppet-context.js';
import { obey } from './remote-control.js';

const context = puppetContext(KRelay.create(self.name), {
  KRelay,
  PageRelay,
  Comlink,
  obey,
  defineSettings,
  openSettings,
});

if ('onconnect' in self) {
  context.relay.connect(self);
  self.addEventListener('connect', ({ ports: [port] }) => obey(port, context));
} else {
  obey(self, context);
}
