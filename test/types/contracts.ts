// Compiled with only the DOM library, and with only the WebWorker library.
import { defineFeature, type Dispatcher, KRelay } from 'krelay';
import { defineNavigation, FilesFeature } from 'krelay/browser';
import { createTestRelay } from 'krelay/testing';
import { KRelay as WorkerRelay } from 'krelay/worker';

interface Toaster {
  show(message: string, options?: { at: Date; file?: Blob; actions: { run(id: number): void }[] }): void;
  tone(tone: 'info' | 'error'): void;
  hide?(): void;
}
const Toast = defineFeature<Toaster>('toast');

// @ts-expect-error a property
defineFeature<{ title: string }>('a');
// @ts-expect-error an optional property
defineFeature<{ title?: string }>('a');
// @ts-expect-error a method that returns a value
defineFeature<{ count(): number }>('a');
// @ts-expect-error a method that returns a promise
defineFeature<{ save(): Promise<void> }>('a');
// @ts-expect-error a callback that returns a value
defineFeature<{ ask(validate: (text: string) => boolean): void }>('a');
// @ts-expect-error an optional one
defineFeature<{ ask(text: string, validate?: () => boolean): void }>('a');
// @ts-expect-error a nested one
defineFeature<{ ask(options: { actions: { run(): number }[] }): void }>('a');
// @ts-expect-error a name that await looks up
defineFeature<{ then(): void }>('a');
// @ts-expect-error a name on Object.prototype
defineFeature<{ toString(): void }>('a');

export const dispatchers: Dispatcher[] = [KRelay, WorkerRelay, createTestRelay(), KRelay.create('scope')];

KRelay.dispatch(Toast, (toast) => toast.hide?.(), { signal: new AbortController().signal });
// @ts-expect-error a wrong method
KRelay.dispatch(Toast, (toast) => toast.open());
// @ts-expect-error a wrong argument
WorkerRelay.proxy(Toast).show(1);
// @ts-expect-error an async block
KRelay.dispatch(Toast, async (toast) => toast.show(''));

KRelay.register(Toast, { show: async (message) => message.length, tone() {} });
// @ts-expect-error a missing method
KRelay.register(Toast, { show() {} });
class OnlyInfo {
  show(): void {}
  tone(tone: 'info'): string {
    return tone;
  }
}
// @ts-expect-error a parameter narrower than the contract's
KRelay.register(Toast, new OnlyInfo());

const Nav = defineNavigation<{ screen: 'home' }>();
// @ts-expect-error a route that the app does not have
WorkerRelay.proxy(Nav).push('/home');
WorkerRelay.proxy(FilesFeature).pick({}, (outcome) => outcome.status === 'done' && outcome.value[0].name);

for (const command of createTestRelay().commands(Toast)) {
  if (command.method === 'tone') command.args satisfies ['info' | 'error'];
  // @ts-expect-error not a method of the contract
  if (command.method === 'open') break;
}

KRelay.connect(new Worker(''), { features: [Toast, Nav] }).close();
WorkerRelay.connect(new MessageChannel().port1);
WorkerRelay.connect(self);
