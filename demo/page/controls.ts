import { KRelay } from 'krelay';
import { Progress } from '../model/features.js';
import type { Preferences } from '../model/preferences.js';
import { fill, find, onClick } from './dom.js';
import type { Model } from './engine.js';

const form = find<HTMLFormElement>('#preferences');
const field = (name: keyof Preferences): HTMLInputElement =>
  form.elements.namedItem(name) as HTMLInputElement;

export function showPreferences({ size, format, quality }: Preferences): void {
  field('size').value = String(size);
  field('format').value = format;
  if (!field('quality').matches(':active')) field('quality').value = String(quality);
  field('quality').disabled = format === 'image/png';
  fill(form, { quality: format === 'image/png' ? 'lossless' : field('quality').value });
}

/** Turns the drop zone and the preferences into intents, and shows progress, until `signal` aborts. */
export function mountControls(model: Model, signal: AbortSignal): void {
  const zone = find('#zone');
  const progress = find('#progress');
  onClick(zone, { pick: () => model.pick(), samples: () => model.addSamples() });
  onClick(progress, { cancel: () => model.cancel() });

  form.oninput = () => fill(form, { quality: field('quality').value });
  form.onchange = ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    void model.prefer({ [name]: name === 'format' ? value : Number(value) });
  };

  document.ondragover =
    document.ondragleave =
    document.ondrop =
      (event) => {
        event.preventDefault();
        zone.classList.toggle('over', event.type === 'dragover');
        if (event.type === 'drop' && !signal.aborted) void model.add([...(event.dataTransfer?.files ?? [])]);
      };

  function show(done: number, total: number, label: string): void {
    progress.hidden = false;
    Object.assign(find('progress', progress), { value: done, max: total });
    fill(progress, { label: `${done + 1} of ${total}: ${label}` });
  }
  const hide = (): boolean => (progress.hidden = true);
  // What a dead worker last said of its progress would otherwise stay up for good.
  KRelay.clearQueue(Progress);
  KRelay.register(Progress, { show, hide }, { signal });
  signal.addEventListener('abort', hide);
}
