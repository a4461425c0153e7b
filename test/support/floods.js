// Runs one flood against the built package, with both ends in this process, and prints its outcome.
import { defineFeature, KRelay, transfer } from 'krelay';
import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';
import { createMemorySettings } from 'krelay/settings';
import { KRelay as workerRelay } from 'krelay/worker';
import { Intake, once } from '../../dist/src/model/page/host/intake.js';
import { ManualClock } from '../../dist/src/testing/manual-clock.js';
import { block, range } from './waiting.js';

const Toast = defineFeature('toast');
const codeOf = (promise) => promise.catch(({ code }) => code);

/** Its memory is never touched, so the cap is on all else. */
function largeBuffer() {
  const buffer = new ArrayBuffer(64 << 20);
  return transfer(buffer, [buffer]);
}

async function connect(viewModel) {
  const { port1, port2 } = new MessageChannel();
  exposeModels({ it: { ...viewModel, answer: () => 'answered' } }, { endpoint: port2 });
  const model = connectModels('app', () => port1).model('it');
  await model.ready();
  return model.call;
}

function untilRefused(action) {
  const outcomes = [];
  try {
    for (;;) outcomes.push(action());
  } catch ({ code }) {
    return { refusal: code, made: outcomes.length, outcomes };
  }
}

async function floodOfCalls(argumentOf) {
  const call = await connect({});
  const { outcomes, ...counts } = untilRefused(() => call.answer(argumentOf()));
  const answered = (await Promise.all(outcomes)).filter((each) => each === 'answered').length;
  return { ...counts, answered, afterwards: await call.answer() };
}

const FLOODS = {
  'calls in an endless loop': () => floodOfCalls(() => 1),
  'calls with large arguments': () => floodOfCalls(largeBuffer),

  async 'reads of a stream in an endless loop'() {
    // The engine's own generators take quadratic time for reads that overlap.
    let value = 0;
    const iterator = { next: async () => ({ value: value++ }), [Symbol.asyncIterator]: () => iterator };
    const call = await connect({ count: () => iterator });
    const stream = await call.count();
    const { outcomes, ...counts } = untilRefused(() => stream.next());
    return { ...counts, last: (await outcomes.at(-1)).value };
  },

  async 'reports faster than the page'() {
    let inWorker;
    const call = await connect({
      flood(tell) {
        for (let n = 0; n < 40; n++) tell(largeBuffer());
        inWorker = codeOf(tell());
        return inWorker;
      },
      async ask(tell) {
        await tell();
        return 'answered';
      },
    });
    const [flood, otherCall] = await Promise.all([codeOf(call.flood(() => block(20))), call.ask(() => {})]);
    return { flood, inWorker: await inWorker, otherCall };
  },

  async 'questions with no answer'() {
    const call = await connect({
      async flood(ask) {
        const questions = range(250_001).map(() => codeOf(ask()));
        return { refusal: await questions.at(-1), made: questions.length - 1 };
      },
    });
    return call.flood(() => new Promise(() => {}));
  },

  async 'answers that nobody awaits'() {
    const call = await connect({
      async flood(ask) {
        const answers = range(300_000).map((n) => ask(n));
        return { first: await codeOf(answers[0]), last: await answers.at(-1) };
      },
    });
    return call.flood((n) => n);
  },

  'messages behind a large state'() {
    const clock = new ManualClock();
    const intake = new Intake(clock);
    const counts = { mostWaiting: 0, handled: 0 };
    intake.add(
      (function* () {
        for (let step = 0; step < 100; step++) yield clock.time++;
      })(),
    );
    for (let added = 1; added <= 300_000; added++) {
      intake.add(once(() => counts.handled++));
      counts.mostWaiting = Math.max(counts.mostWaiting, added - counts.handled);
    }
    return counts;
  },

  async 'writes of settings'() {
    const settings = createMemorySettings({ defaults: { count: 0 } });
    const outcomes = await Promise.all(range(250_001).map((n) => codeOf(settings.set('count', n))));
    return { refusal: outcomes.at(-1), stored: settings.get('count') };
  },

  'commands with no page'() {
    const errors = [];
    workerRelay.configure({ onError: ({ code }) => errors.push(code) });
    for (let n = 0; n < 2_000_000; n++) workerRelay.proxy(Toast).show(n);
    return { errors };
  },

  'commands that nothing handles'() {
    KRelay.configure({ onError() {} });
    for (let n = 0; n < 2_000_000; n++) KRelay.proxy(Toast).show(n);
    const { pending, dropped } = KRelay.getMetrics();
    return { pending, dropped };
  },
};

// In Node, a port of the page does not keep the process alive.
setInterval(() => {}, 1000);
process.stdout.write(JSON.stringify(await FLOODS[process.argv[2]]()), () => process.exit());
