// Sources of streams that follow a script, and log all that they see. The same code runs on either thread.

/** As text, since a compiler would put a helper of its own in place of the engine's generator. */
const GENERATOR = `(async function* ({ body, cleanUp }, { log, wait, item }, signal) {
  async function* inner() { try { log('got', yield item()); } finally { log('inner finally'); } }
  try {
    log('begin');
    for (const step of body) {
      log(step);
      if (step === 'yield') log('got', yield item());
      if (step === 'catch') try { log('got', yield item()); } catch (error) { log('caught', error); }
      if (step === 'delegate') yield* inner();
      if (step === 'wait') await wait();
      if (step === 'check') signal.throwIfAborted();
      if (step === 'throw') throw new Error('from the source');
    }
    return 'the result';
  } finally {
    log('finally');
    for (const step of cleanUp) {
      if (step === 'yield') log('got', yield item());
      if (step === 'wait') await wait();
      if (step === 'throw') throw new Error('from the clean-up');
    }
    log('clean');
  }
})`;

const generator = (...args) => (0, eval)(GENERATOR)(...args);

function iterator({ body, onReturn, onThrow }, { log, wait, item }, signal) {
  const steps = [...body];
  const ANSWERS = {
    yield: async () => ({ done: false, value: item() }),
    wait: () => wait().then(ANSWERS.yield),
    check: async () => (signal.throwIfAborted(), ANSWERS.yield()),
    throw: () => Promise.reject(new Error('from the source')),
    rethrow: (value) => Promise.reject(value),
    end: async (value) => ({ done: true, value }),
    slowEnd: (value) => wait().then(() => ANSWERS.end(value)),
  };
  const method = (name, answerOf) => (value) => (log(name, value), ANSWERS[answerOf()](value));
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: method('next', () => steps.shift() ?? 'end'),
    ...(onReturn && { return: method('return', () => onReturn) }),
    ...(onThrow && { throw: method('throw', () => onThrow) }),
  };
}

function readable({ body, highWaterMark, isBytes, onCancel }, { log, wait, item, actions }, signal) {
  const steps = [...body];
  let isOpen = true;
  let isQuiet = false;
  const source = {
    type: isBytes ? 'bytes' : undefined,
    start(controller) {
      const whileOpen = (action) => () => isOpen && action();
      actions.push = whileOpen(() => {
        isQuiet = false;
        controller.enqueue(isBytes ? Uint8Array.of(item(), 0, 0) : item());
      });
      actions.close = whileOpen(() => {
        isOpen = false;
        controller.close();
        controller.byobRequest?.respond(0);
      });
      actions.fail = (reason = new Error('from the source')) => {
        isOpen = false;
        controller.error(reason);
      };
      signal.addEventListener('abort', () => actions.fail(signal.reason));
    },
    async pull(controller) {
      if (isQuiet) return;
      const step = steps.shift() ?? 'close';
      log('pull', step, controller.byobRequest?.view.byteLength);
      if (step === 'quiet') isQuiet = true;
      if (step === 'wait') await wait();
      if (step === 'yield' || step === 'wait') actions.push();
      if (step === 'throw') actions.fail();
      if (step === 'close') actions.close();
    },
    async cancel(reason) {
      isOpen = false;
      log('cancel', reason);
      if (onCancel === 'wait') await wait();
      if (onCancel === 'throw') throw new Error('from the clean-up');
      log('clean');
    },
  };
  return new ReadableStream(source, { highWaterMark });
}

/** Over a thousand items. It logs each that it makes, and what it gets for that one. */
const long = (...args) =>
  (0, eval)(`(async function* ({ length, ending, onAbort }, { log }, signal) {
    try {
      for (let n = 0; n < length; n++) {
        if (onAbort === 'throw') signal.throwIfAborted();
        if (onAbort === 'return' && signal.aborted) return 'stopped';
        log('made', n);
        log('got', yield n);
      }
      if (ending === 'throw') throw new Error('from the source');
      return 'the result';
    } finally { log('finally'); }
  })`)(...args);

/** A text for a value that is the same for its copy. */
export const describeValue = (value) => (value instanceof Error ? `error ${value.message}` : String(value));

/** A view-model with one source. `act` stands for its other methods. */
export function createSourceModel(script) {
  const seen = [];
  const waiting = [];
  let lastItem = 0;
  const log = (...values) => void seen.push(values.map(describeValue).join(' '));
  const actions = { note() {}, resume: () => waiting.shift()?.() };
  const tools = { log, actions, item: () => ++lastItem, wait: () => new Promise((go) => waiting.push(go)) };
  return {
    open: (signal) => ({ generator, iterator, readable, long })[script.kind](script, tools, signal),
    act: (name) => void (log('call', name), actions[name]()),
    takeLog: () => seen.splice(0),
  };
}
