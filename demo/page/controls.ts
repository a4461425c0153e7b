import type { Preferences } from '../model/preferences.js';
import { shrinker } from './app.js';
import { fill, find, follow, hide, onClick } from './dom.js';

const form = find<HTMLFormElement>('#preferences');
const progress = find('#progress');
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;

/** The worker's preferences lag behind the form until these calls have settled. `useField` does this for a framework. */
let unsettledChanges = 0;

function showPreferences(): void {
  const { size, format, quality } = shrinker.getState().preferences;
  if (!unsettledChanges) {
    field('size').value = String(size);
    field('format').value = format;
    field('quality').value = String(quality);
  }
  const isLossless = field('format').value === 'image/png';
  field('quality').disabled = isLossless;
  fill(form, { quality: isLossless ? 'lossless' : field('quality').value });
}

async function prefer(change: Partial<Preferences>): Promise<void> {
  unsettledChanges++;
  showPreferences();
  try {
    await shrinker.call.prefer(change);
  } finally {
    unsettledChanges--;
    showPreferences();
  }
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
  if (event.type === 'drop') void shrinker.call.add([...(event.dataTransfer?.files ?? [])]);
}

/** Turns the drop zone and the preferences into calls, and shows progress. */
export function mountControls(): void {
  onClick(find('#zone'), { pick: shrinker.call.pick, samples: shrinker.call.addSamples });
  onClick(progress, { cancel: shrinker.call.cancel });
  form.oninput = ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    void prefer({ [name]: name === 'format' ? value : Number(value) });
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) document.addEventListener(type, onDrag);
  follow(shrinker, (state) => state.preferences, showPreferences);
  follow(shrinker, (state) => state.progress, showProgress);
}
