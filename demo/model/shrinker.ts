import { downloadZip } from 'client-zip';
import type { Dispatcher } from 'krelay';
import { FilesFeature, type Outcome } from 'krelay/browser';
import { createStore } from 'zustand/vanilla';
import { Batch, type Job, type Result } from './batch.js';
import { Counter, Focus, Nav, Toast } from './features.js';
import { explainFailure } from './file-kinds.js';
import { archiveEntries, outputName } from './file-names.js';
import { type Preferences, readPreferences, recipeOf, settings } from './preferences.js';
import { paintSample, SAMPLES } from './samples.js';
import { shrink } from './shrink.js';
import { initialState, type Photo } from './state.js';

/** The view-model. The page calls its methods and follows its store, and it sends commands. It knows no DOM. */
export class Shrinker {
  readonly store = createStore(() => initialState);
  readonly #relay: Dispatcher;
  readonly #batch: Batch;
  #lastId = 0;
  #isForgetful = false;

  constructor(relay: Dispatcher) {
    this.#relay = relay;
    this.#batch = new Batch(relay, (progress) => this.store.setState({ progress }));
    const showPreferences = (): void => {
      if (!this.#isForgetful) this.store.setState({ preferences: readPreferences() });
    };
    settings.subscribe(showPreferences);
    showPreferences();
  }

  /** Where the browser blocks storage, the app still works, and forgets. */
  async prefer(change: Partial<Preferences>): Promise<void> {
    try {
      await settings.update((draft) => {
        Object.assign(draft, change);
      });
    } catch {
      if (!this.#isForgetful) this.#complain('This browser will not remember your settings.');
      this.#isForgetful = true;
    }
    if (this.#isForgetful)
      this.store.setState(({ preferences }) => ({ preferences: { ...preferences, ...change } }));
  }

  pick(): void {
    this.#relay.proxy(FilesFeature).pick({ accept: 'image/*', multiple: true }, (outcome) => {
      if (outcome.status === 'done') this.add(outcome.value);
      else this.#explain(outcome);
    });
  }

  add(files: File[]): void {
    void this.#batch.add(files.map((file) => this.#job(file.name, () => file)));
  }

  addSamples(): void {
    void this.#batch.add(SAMPLES.map((sample) => this.#job(sample.name, () => paintSample(sample))));
  }

  shrinkAgain(): void {
    void this.#batch.add(
      this.store.getState().photos.map(({ id, file }) => this.#job(file.name, () => file, id)),
    );
  }

  cancel(): void {
    this.#batch.cancel();
  }

  open(id: number): void {
    this.#relay.proxy(Nav).push({ screen: 'photo', id });
  }

  showGallery(): void {
    this.#relay.proxy(Nav).push({ screen: 'gallery' });
  }

  remove(id: number): void {
    const photo = this.#find(id);
    if (!photo) return;
    this.store.setState(({ photos }) => ({ photos: photos.filter((other) => other !== photo) }));
    const onUndo = (): void => {
      this.#keep(photo);
      // The page has the state before it gets the command, so the card is there to be focused.
      this.#relay.proxy(Focus).photo(id);
    };
    this.#relay.proxy(Toast).show(`Deleted ${photo.file.name}`, { onUndo });
  }

  download(id: number): void {
    const photo = this.#find(id);
    if (photo) this.#save(outputName(photo), photo.output);
  }

  async downloadAll(): Promise<void> {
    this.#save('photos.zip', await downloadZip(archiveEntries(this.store.getState().photos)).blob());
  }

  flood(count: number): void {
    for (let n = 1; n <= count; n++) this.#relay.proxy(Counter).count(n);
  }

  greet(): void {
    this.#relay.proxy(Toast).show(`Sent at ${new Date().toLocaleTimeString()}`);
  }

  /** With `againFor`, the result takes the place of that photo, unless it has been deleted meanwhile. */
  #job(name: string, load: () => File | Promise<File>, againFor?: number): Job {
    const id = againFor ?? ++this.#lastId;
    const run = async (signal: AbortSignal): Promise<Result> => {
      // The stored preferences may still be on their way. If they cannot come, the defaults serve.
      const [file] = await Promise.all([load(), settings.sync().catch(() => {})]);
      const { preferences } = this.store.getState();
      const shrunk = await shrink(file, preferences).catch(() => undefined);
      if (!shrunk) return { outcome: 'failed', cause: await explainFailure(file) };
      const isWanted = !signal.aborted && (againFor === undefined || this.#find(id));
      if (isWanted) this.#keep({ ...shrunk, id, file, recipe: recipeOf(preferences) });
      return { outcome: shrunk.kept ? 'kept' : 'shrunk' };
    };
    return { name, run };
  }

  #find(id: number): Photo | undefined {
    return this.store.getState().photos.find((photo) => photo.id === id);
  }

  #keep(photo: Photo): void {
    this.store.setState(({ photos }) => ({
      photos: [...photos.filter(({ id }) => id !== photo.id), photo].sort((a, b) => a.id - b.id),
    }));
  }

  #save(name: string, data: Blob): void {
    this.#relay.proxy(FilesFeature).save({ name, data }, (outcome) => this.#explain(outcome));
  }

  #explain(outcome: Outcome<unknown>): void {
    if (outcome.status === 'failed') this.#complain(outcome.error.message);
    if (outcome.status === 'needs-gesture')
      this.#complain('The browser wants another click. Please try again.');
    if (outcome.status === 'unsupported')
      this.#complain('This browser cannot do that. Drop photos on the page instead.');
  }

  #complain(message: string): void {
    this.#relay.proxy(Toast).show(message, { isError: true });
  }
}
