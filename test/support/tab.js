// The page's half of a test that drives real tabs from Node.
import { KRelay } from 'krelay';
import * as features from './features.js';
import { remoteControl } from './remote-control.js';
import { observe, startSharedWorker, startWorker } from './rig.js';

const start = (scope, kind) => (kind === 'Worker' ? startWorker(scope) : startSharedWorker(scope));

export function join(scope, kind, endpoint = start(scope, kind)) {
  const page = observe(KRelay.create(scope));
  page.handle(features.Toast);
  const stopListening = page.listen();
  const connection = page.relay.connect(kind === 'port' ? endpoint.port : endpoint);
  return {
    ...page,
    ...features,
    endpoint,
    connection,
    stopListening,
    worker: remoteControl(endpoint.port ?? endpoint),
  };
}
