import { defineFeature, KRelay } from 'krelay/worker';
import { exposeModels, family } from 'krelay/model/worker';
import { add, createList, finish } from '../test/support/store-libraries.js';

const Done = defineFeature('done');

/** Rows are added to an empty list, or each of 2,000 rows is finished in turn. */
const CHANGES = { add, finish: (n) => finish(n % 2000) };

const list = family(({ library, change, isMirrored }) => {
  const { adapt, apply } = createList(library, change === 'add' ? 0 : 2000);
  return {
    store: isMirrored ? adapt() : undefined,
    run(count) {
      for (let n = 0; n < count; n++) apply(CHANGES[change](n));
      KRelay.proxy(Done).done();
    },
  };
});
exposeModels({ list });
