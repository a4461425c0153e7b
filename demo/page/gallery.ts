import { KRelay } from 'krelay';
import { Thumbnails } from '../model/features.js';
import type { Photo, State } from '../model/shrinker.js';
import { fill, find, onClick, stamp } from './dom.js';
import type { Model } from './engine.js';
import type { View } from './screen.js';
import { formatBytes, formatChange } from './sizes.js';

export function createGallery(model: Model): View {
  const root = stamp('gallery');
  const list = find('ul', root);
  const cards = new Map<number, HTMLElement>();

  function draw(id: number, bitmap: ImageBitmap): void {
    const canvas = cards.get(id)?.querySelector('canvas');
    if (!canvas) return bitmap.close();
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
  }

  function cardFor({ id, file, output, recipe }: Photo): HTMLElement {
    const card = cards.get(id) ?? stamp('card');
    cards.set(id, card);
    if (card.dataset.recipe === recipe) return card;
    Object.assign(card.dataset, { id, recipe });
    const sizes = `${formatBytes(file.size)} → ${formatBytes(output.size)}`;
    fill(card, { name: file.name, sizes, change: formatChange(file.size, output.size) });
    onClick(card, { open: () => model.open(id) });
    void model.sendThumbnail(id);
    return card;
  }

  function render({ photos, isOutdated }: State): void {
    const ids = new Set(photos.map(({ id }) => id));
    for (const [id, card] of cards) if (!ids.has(id) && cards.delete(id)) card.remove();
    // A card that is already in place is not moved, as that would take the focus from it.
    photos
      .map(cardFor)
      .forEach(
        (card, index) =>
          list.children[index] === card || list.insertBefore(card, list.children[index] ?? null),
      );

    const before = photos.reduce((sum, { file }) => sum + file.size, 0);
    const after = photos.reduce((sum, { output }) => sum + output.size, 0);
    fill(root, {
      count: photos.length === 1 ? '1 photo' : `${photos.length || 'No'} photos`,
      total: photos.length
        ? `${formatBytes(before)} → ${formatBytes(after)}, ${formatChange(before, after)}`
        : 'What you shrink shows up here.',
    });
    find('[data-action="download"]', root).hidden = !photos.length;
    find('[data-action="again"]', root).hidden = !isOutdated;
  }

  onClick(root, { download: () => model.downloadAll(), again: () => model.shrinkAgain() });
  const registration = KRelay.register(Thumbnails, { draw }, { owner: root });
  return { root, render, dispose: registration.dispose };
}
