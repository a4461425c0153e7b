import { KRelay } from 'krelay';
import { Focus } from '../model/features.js';
import { recipeOf } from '../model/preferences.js';
import type { Photo, State } from '../model/state.js';
import { shrinker } from './app.js';
import { fill, find, hide, onClick, stamp } from './dom.js';
import { preferences } from './preferences.js';
import { formatBytes, formatChange, formatResult } from './sizes.js';
import type { View } from './view.js';

function drawCard(card: HTMLElement, photo: Photo): void {
  const { id, file, output, thumbnail, kept } = photo;
  const image = find<HTMLImageElement>('img', card);
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(thumbnail);
  card.dataset.id = String(id);
  card.classList.toggle('kept', !!kept);
  const sizes = kept ? formatBytes(file.size) : `${formatBytes(file.size)} → ${formatBytes(output.size)}`;
  fill(card, { name: file.name, sizes, change: formatResult(photo) });
  onClick(card, { open: () => shrinker.call.open(id) });
}

function summarise(photos: Photo[]): string {
  if (!photos.length) return 'What you shrink shows up here.';
  const before = photos.reduce((sum, { file }) => sum + file.size, 0);
  const after = photos.reduce((sum, { output }) => sum + output.size, 0);
  if (before === after) return formatBytes(before);
  return `${formatBytes(before)} → ${formatBytes(after)}, ${formatChange(before, after)}`;
}

export function createGallery(): View {
  const root = stamp('gallery');
  const list = find('ul', root);
  const cards = new Map<number, { card: HTMLElement; photo: Photo }>();

  // A photo that has not changed is the same object as before.
  function cardFor(photo: Photo): HTMLElement {
    const known = cards.get(photo.id);
    const card = known?.card ?? stamp('card');
    if (known?.photo !== photo) drawCard(card, photo);
    cards.set(photo.id, { card, photo });
    return card;
  }

  function keepOnly(photos: Photo[]): void {
    const ids = new Set(photos.map(({ id }) => id));
    for (const [id, { card }] of cards) {
      if (ids.has(id)) continue;
      URL.revokeObjectURL(find<HTMLImageElement>('img', card).src);
      card.remove();
      cards.delete(id);
    }
  }

  function render({ photos }: State): void {
    keepOnly(photos);
    photos.map(cardFor).forEach((card, index) => {
      // A card that is already in place is not moved, as that would take the focus from it.
      if (list.children[index] !== card) list.insertBefore(card, list.children[index] ?? null);
    });
    fill(root, {
      count: photos.length === 1 ? '1 photo' : `${photos.length || 'No'} photos`,
      total: summarise(photos),
    });
    const download = find('[data-action="download"]', root);
    const isOutdated = photos.some(({ recipe }) => recipe !== recipeOf(preferences.getState()));
    hide(download, !photos.length, find('h2', root));
    hide(find('[data-action="again"]', root), !isOutdated, download);
  }

  onClick(root, {
    download: shrinker.call.downloadAll,
    again: () => shrinker.call.shrinkAgain(preferences.getState()),
  });
  const focusPhoto = (id: number): void => cards.get(id)?.card.querySelector('button')!.focus();
  const registration = KRelay.register(Focus, { photo: focusPhoto }, { owner: root });

  function dispose(): void {
    registration.dispose();
    keepOnly([]);
  }

  return { root, render, dispose };
}
