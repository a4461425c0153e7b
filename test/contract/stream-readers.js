// Readers that use the whole protocol of a stream. Each step is a function, and `watch` logs how its promise settles.

export function iteratorReader(stream, watch, ownError) {
  return {
    next: () => watch('next', stream.next()),
    send: () => watch('send', stream.next('a value')),
    return: () => watch('return', stream.return('enough')),
    throw: () => stream.throw && watch('throw', stream.throw(ownError)),
    break: () =>
      watch(
        'break',
        (async () => {
          for await (const value of stream) return { value };
        })(),
      ),
    throwThroughDelegate() {
      const outer = (0, eval)('(async function* (inner) { yield* inner; })')(stream);
      watch(
        'throwThroughDelegate',
        outer.next().then(() => outer.throw(ownError)),
      );
    },
    async skip(count) {
      const values = [];
      const reading = (async () => {
        while (values.length < count) {
          const { done, value } = await stream.next();
          if (done) return { done, value };
          values.push(value);
        }
      })();
      await watch('skip', reading);
      await watch('skipped', Promise.resolve({ value: values }));
    },
  };
}

export function readableReader(stream, watch, ownError, isBytes) {
  let reader;
  let isByob = false;
  let reads = 0;
  function take(mode) {
    reader?.releaseLock();
    reader = stream.getReader({ mode });
    isByob = !!mode;
    watch('closed', reader.closed);
  }
  /** A read that `releaseLock` gives up is one of the documented differences. */
  const whenIdle = (step) => () => reader && !reads && step();
  take();
  return {
    read() {
      if (!reader) return;
      reads++;
      void watch('read', isByob ? reader.read(new Uint8Array(3)) : reader.read()).then(() => reads--);
    },
    cancel: () => reader && watch('cancel', reader.cancel(ownError)),
    switchReader: whenIdle(() => take()),
    switchToByob: whenIdle(() => isBytes && take('byob')),
    pipe: whenIdle(() => {
      reader.releaseLock();
      reader = undefined;
      const write = (value) => void watch('piped', Promise.resolve({ value }));
      watch('pipe', stream.pipeTo(new WritableStream({ write })));
    }),
  };
}

/**
 * The documented difference for a hand-written iterator: once it has ended or failed, it is not used again, and acts
 * as a finished generator does. It always has `return`.
 */
export function endingForGood(iterator) {
  const underWay = new Set();
  const later = [];
  let isOver = false;
  const finished = (name, value) =>
    name === 'throw' ? Promise.reject(value) : { done: true, value: name === 'return' ? value : undefined };
  const method = (name) => (value) =>
    new Promise((resolve, reject) => {
      const finish = () => Promise.resolve(finished(name, value)).then(resolve, reject);
      if (isOver) return underWay.size ? later.push(finish) : finish();
      const onSettled = (settle, isEnd) => (outcome) => {
        if (!underWay.delete(finish)) return;
        settle(outcome);
        isOver ||= isEnd(outcome);
        if (name === 'return' && isEnd(outcome)) {
          later.unshift(...underWay);
          underWay.clear();
        }
        if (isOver && !underWay.size) for (const each of later.splice(0)) each();
      };
      underWay.add(finish);
      Promise.resolve(iterator[name]?.(value) ?? { done: true, value }).then(
        onSettled(resolve, ({ done }) => done),
        onSettled(reject, () => true),
      );
    });
  const wrapped = { next: method('next'), return: method('return'), [Symbol.asyncIterator]: () => wrapped };
  return iterator.throw ? Object.assign(wrapped, { throw: method('throw') }) : wrapped;
}
