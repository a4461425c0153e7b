import { connectModels } from 'krelay/model';
import { checkpoint } from 'krelay/model/worker';

interface Row {
  id: number;
}
type Json = string | Json[] | { [key: string]: Json };
declare class Money {
  cents: number;
  plus(other: Money): Money;
}

declare class Jobs {
  importCsv(file: Blob, onProgress: (done: number) => void, signal?: AbortSignal): Promise<number>;
  remove(id: number, confirm: (text: string) => Promise<boolean>): Promise<void>;
  save(options: { name: string; hooks?: { onSaved?(row: Row): Promise<void> | void }[] }): void;
  pick(choose: () => string | Promise<string>, tell: () => unknown, wait: () => Promise<void>): void;
  sort(compare: (first: Row, second: Row) => number): void;
  filter(options: { name: string; matches?(row: Row): boolean }): void;
  pay(price: Money, at: Date, note: Json, ...tags: string[]): void;
  reply(prompt: string): AsyncGenerator<string>;
  rows(): Promise<AsyncIterable<Row> | null>;
  download(): ReadableStream<Uint8Array>;
  folder(): Promise<FileSystemDirectoryHandle>;
}

const { call } = connectModels<{ jobs: Jobs }>('app', () => new Worker('')).model('jobs');

void call.importCsv(new Blob(), (done) => done.toFixed()) satisfies undefined;
void call.remove(7, async (text) => text.length > 0);
void call.remove(7, (text) => text.length > 0);
void call.save({ name: '', hooks: [{ onSaved: (row) => row.id }] });
void call.pick(
  () => '',
  () => 1,
  () => 1,
);
void call.filter({ name: '' });
void call.pay(new Money(), new Date(), [{ a: '' }], 'tag');
call.download() satisfies Promise<ReadableStream<Uint8Array>>;
call.folder() satisfies Promise<FileSystemDirectoryHandle>;

export async function read(signal: AbortSignal): Promise<void> {
  for await (const word of await call.reply('')) word satisfies string;
  for await (const row of (await call.rows()) ?? []) row.id satisfies number;
  await checkpoint(signal);
  await checkpoint();
  // @ts-expect-error an item has its type
  for await (const word of await call.reply('')) word satisfies number;
  // @ts-expect-error the stream comes with the call's promise
  for await (const word of call.reply('')) void word;
  // @ts-expect-error a controller is no signal
  await checkpoint(new AbortController());
}

// @ts-expect-error a wrong argument of a function
void call.importCsv(new Blob(), (done: string) => done);
// @ts-expect-error a wrong answer
void call.remove(7, () => 'yes');
// @ts-expect-error at once: the worker would get a promise
void call.sort((first: Row, second: Row) => first.id - second.id);
// @ts-expect-error at once: the same, within an object
void call.filter({ name: '', matches: () => true });
