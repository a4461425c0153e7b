import { downloadZip } from 'client-zip';
import { type Dispatcher, transfer } from 'krelay';
import { FilesFeature, type Outcome } from 'krelay/browser';
import type { Settings } from 'krelay/settings';
import { Batch, type Job } from './batch.js';
import { Counter, Nav, Screen, Thumbnails, Toast } from './features.js';
import { openPreferences, type Preferences } from './preferences.js';
import { paintSample, SAMPLES } from './samples.js';
import { outputName, shrink, type Shrunk } from './shrink.js';

export interface Photo extends Shrunk {
  id: number;
  file: File;
  /** The preferences that it was shrunk with, as text to compare. */
  recipe: string;
}

export interface State {
  photos: Photo[];
  preferences: Preferences;
  /** Whether some photos were shrunk with other preferences. */
  isOutdated: boolean;
}

/** The view-model. Its methods are the page's intents. It knows no DOM, and runs on either thread. */
export class Shrinker {
  readonly #relay: Dispatcher;
  readonly #batch: Batch;
  // A promise, as a top-level await would lose the page's first Comlink calls.
  readonly #settings: Promise<Settings<Preferences>>;
  readonly #photos = new Map<number, Photo>();
  #lastId = 0;

  constructor(relay: Dispatcher) {
    this.#relay = relay;
    this.#batch = new Batch(relay);
    this.#settings = openPreferences(() => this.#complain('This browser will not remember your settings.'));
    void this.#settings.then((settings) => settings.subscribe(() => this.#refresh()));
  }

  async getState(): Promise<State> {
    const preferences = await this.#preferences();
    const photos = [...this.#photos.values()].sort((a, b) => a.id - b.id);
    return {
      photos,
      preferences,
      isOutdated: photos.some(({ recipe }) => recipe !== JSON.stringify(preferences)),
    };
  }

  async prefer(change: Partial<Preferences>): Promise<void> {
    const settings = await this.#settings;
    await settings
      .update((draft) => void Object.assign(draft, change))
      .catch((error: Error) => this.#complain(error.message));
  }

  pick(): void {
    this.#relay.dispatch(FilesFeature, (files) =>
      files.pick({ accept: 'image/*', multiple: true }, (outcome) => {
        if (outcome.status === 'done') void this.add(outcome.value);
        else this.#explain(outcome);
      }),
    );
  }

  add(files: File[]): Promise<void> {
    return this.#batch.add(files.map((file) => this.#job(file.name, ++this.#lastId, () => file)));
  }

  addSamples(): Promise<void> {
    return this.#batch.add(
      SAMPLES.map((sample) => this.#job(sample.name, ++this.#lastId, () => paintSample(sample))),
    );
  }

  shrinkAgain(): Promise<void> {
    return this.#batch.add(
      [...this.#photos.values()].map(({ id, file }) => this.#job(file.name, id, () => file, true)),
    );
  }

  cancel(): void {
    this.#batch.cancel();
  }

  open(id: number): void {
    this.#relay.dispatch(Nav, (nav) => nav.push({ screen: 'photo', id }));
  }

  showGallery(): void {
    this.#relay.dispatch(Nav, (nav) => nav.push({ screen: 'gallery' }));
  }

  /** A gallery asks for these as it mounts, so one that arrives after it has gone need not wait. */
  async sendThumbnail(id: number): Promise<void> {
    const photo = this.#photos.get(id);
    if (!photo) return;
    const bitmap = await createImageBitmap(photo.thumbnail);
    this.#relay.dispatch(Thumbnails, (thumbnails) => thumbnails.draw(id, transfer(bitmap, [bitmap])), {
      sticky: false,
    });
  }

  remove(id: number): void {
    const photo = this.#photos.get(id);
    if (!photo) return;
    this.#photos.delete(id);
    this.#relay.dispatch(Nav, (nav) => nav.replace({ screen: 'gallery' }));
    this.#refresh();
    this.#relay.dispatch(Toast, (toast) =>
      toast.show(`Deleted ${photo.file.name}`, { onUndo: () => this.#keep(photo) }),
    );
  }

  download(id: number): void {
    const photo = this.#photos.get(id);
    if (photo) this.#save(outputName(photo.file.name, photo.output), photo.output);
  }

  async downloadAll(): Promise<void> {
    const taken = new Set<string>();
    const entries = (await this.getState()).photos.map(({ id, file, output }) => {
      let name = outputName(file.name, output);
      while (taken.has(name.toLowerCase())) name = `${id}-${name}`;
      taken.add(name.toLowerCase());
      return { name, input: output };
    });
    this.#save('photos.zip', await downloadZip(entries).blob());
  }

  flood(count: number): void {
    for (let n = 1; n <= count; n++) this.#relay.dispatch(Counter, (counter) => counter.count(n));
  }

  greet(): void {
    this.#relay.dispatch(Toast, (toast) => toast.show(`Sent at ${new Date().toLocaleTimeString()}`));
  }

  async close(): Promise<void> {
    this.#batch.cancel();
    await (await this.#settings).close();
  }

  #job(name: string, id: number, load: () => File | Promise<File>, again = false): Job {
    const run = async (signal: AbortSignal): Promise<void> => {
      const [file, preferences] = await Promise.all([load(), this.#preferences()]);
      const shrunk = await shrink(file, preferences);
      signal.throwIfAborted();
      if (!again || this.#photos.has(id))
        this.#keep({ ...shrunk, id, file, recipe: JSON.stringify(preferences) });
    };
    return { name, run };
  }

  async #preferences(): Promise<Preferences> {
    const settings = await this.#settings;
    return { size: settings.get('size'), format: settings.get('format'), quality: settings.get('quality') };
  }

  #keep(photo: Photo): void {
    this.#photos.set(photo.id, photo);
    this.#refresh();
  }

  #refresh(): void {
    this.#relay.dispatch(Screen, (screen) => screen.refresh(), { coalesce: true });
  }

  #save(name: string, data: Blob): void {
    this.#relay.dispatch(FilesFeature, (files) =>
      files.save({ name, data }, (outcome) => this.#explain(outcome)),
    );
  }

  #explain(outcome: Outcome<unknown>): void {
    if (outcome.status === 'failed') this.#complain(outcome.error.message);
    else if (outcome.status === 'needs-gesture')
      this.#complain('The browser wants another click. Please try again.');
    else if (outcome.status === 'unsupported')
      this.#complain('This browser cannot do that. Drop photos on the page instead.');
  }

  #complain(message: string): void {
    this.#relay.dispatch(Toast, (toast) => toast.show(message, { isError: true }));
  }
}
