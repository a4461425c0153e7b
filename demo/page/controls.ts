import type { Preferences } from '../model/preferences.js';
import { shrinker } from './app.js';
import { fill, find, follow, hide, onClick } from './dom.js';
import { prefer, preferences } from './preferences.js';

const form = find<HTMLFormElement>('#preferences');
const progress = find('#progress');
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

function showPreferences(): void {
  const { size, format, quality } = preferences.getState();
  const isLossless = format === 'image/png';
  field('size').value = String(size);
  field('format').value = format;
  field('quality').value = String(quality);
  field('quality').disabled = isLossless;
  fill(form, { quality: isLossless ? 'lossless' : String(quality) });
}

function showProgress(): void {
  const current = shrinker.getState().progress;
  hide(progress, !current, find('#screen h2'));
  if (!current) return;
  Object.assign(find('progress', progress), { value: current.done, max: current.total });
  fill(progress, { label: `${current.done + 1} of ${current.total}: ${current.name}` });
}

function onDrag(event: DragEvent): void {
  event.preventDefault();
  if (find('#app').hidden) return;
  find('#zone').classList.toggle('over', event.type === 'dragover');
  if (event.type === 'drop')
    void shrinker.call.add([...(event.dataTransfer?.files ?? [])], preferences.getState());
}

/** Turns the drop zone into calls, saves the preferences, and shows progress. */
export function mountControls(): void {
  onClick(find('#zone'), {
    pick: () => shrinker.call.pick(preferences.getState()),
    samples: () => shrinker.call.addSamples(preferences.getState()),
  });
  onClick(progress, { cancel: shrinker.call.cancel });
  form.oninput = ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    if (name === 'format') void prefer(name, value as Preferences['format']);
    else void prefer(name as 'size' | 'quality', Number(value));
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) document.addEventListener(type, onDrag);
  follow(preferences, (state) => state, showPreferences);
  follow(shrinker, (state) => state.progress, showProgress);
}
