import { downloadZip } from 'client-zip';
import type { Dispatcher } from 'krelay';
import { FilesFeature, type Outcome } from 'krelay/browser';
import { createStore } from 'zustand/vanilla';
import { Batch, type Job, type Result } from './batch.js';
import { Counter, Focus, Nav, Toast } from './features.js';
import { explainFailure } from './file-kinds.js';
import { archiveEntries, outputName } from './file-names.js';
import { type Preferences, recipeOf } from './preferences.js';
import { paintSample, SAMPLES } from './samples.js';
import { shrink } from './shrink.js';
import { initialState, type Photo, type State } from './state.js';

/** The view-model. The page calls its methods and follows its store, and it sends commands. It knows no DOM. */
export class Shrinker {
  readonly store = createStore<State>(() => ({ ...initialState, visit: crypto.randomUUID() }));
  readonly #relay: Dispatcher;
  readonly #batch: Batch;
  #lastId = 0;

  constructor(relay: Dispatcher) {
    this.#relay = relay;
    this.#batch = new Batch(relay, (progress) => this.store.setState({ progress }));
  }

  pick(preferences: Preferences): void {
    this.#relay.proxy(FilesFeature).pick({ accept: 'image/*', multiple: true }, (outcome) => {
      if (outcome.status === 'done') this.add(outcome.value, preferences);
      else this.#explain(outcome);
    });
  }

  add(files: File[], preferences: Preferences): void {
    this.#batch.add(files.map((file) => this.#job(file.name, () => file, preferences)));
  }

  addSamples(preferences: Preferences): void {
    const jobs = SAMPLES.map((sample) => this.#job(sample.name, () => paintSample(sample), preferences));
    this.#batch.add(jobs, 'samples');
  }

  shrinkAgain(preferences: Preferences): void {
    const recipe = recipeOf(preferences);
    const outdated = this.store.getState().photos.filter((photo) => photo.recipe !== recipe);
    const jobs = outdated.map(({ id, file }) => this.#job(file.name, () => file, preferences, id));
    this.#batch.add(jobs, recipe);
  }

  cancel(): void {
    this.#batch.cancel();
  }

  open(id: number): void {
    this.#relay.proxy(Nav).push({ screen: 'photo', visit: this.store.getState().visit, id });
  }

  showGallery(): void {
    this.#relay.proxy(Nav).push({ screen: 'gallery' });
  }

  remove(id: number): void {
    const photo = this.#find(id);
    if (!photo) return;
    this.store.setState(({ photos }) => ({ photos: photos.filter((other) => other !== photo) }));
    const run = (): void => {
      this.#keep(photo);
      // The page has the state before it gets the command, so the card is there to be focused.
      this.#relay.proxy(Focus).photo(id);
    };
    const { visit } = this.store.getState();
    this.#relay.proxy(Toast).show(`Deleted ${photo.file.name}`, { undo: { visit, run } });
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
  #job(name: string, load: () => File | Promise<File>, preferences: Preferences, againFor?: number): Job {
    const id = againFor ?? ++this.#lastId;
    const run = async (signal: AbortSignal): Promise<Result> => {
      const file = await load();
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
