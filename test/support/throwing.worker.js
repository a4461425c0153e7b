import { exposeModels } from 'krelay/model/worker';

function createModels() {
  throw new RangeError('no config');
}

exposeModels(createModels());
