import type { Size } from '../model/shrink.js';
import type { State } from '../model/shrinker.js';
import { fill, find, onClick, stamp } from './dom.js';
import type { Model } from './engine.js';
import type { View } from './screen.js';
import { formatBytes, formatChange } from './sizes.js';

const describe = ({ width, height }: Size, { size }: Blob): string =>
  `${width} × ${height}, ${formatBytes(size)}`;

export function createDetail(model: Model, id: number): View {
  const root = stamp('detail');
  const image = find<HTMLImageElement>('img', root);
  let shownRecipe: string | undefined;

  function render({ photos }: State): void {
    const { file, output, before, after, recipe } = photos.find((photo) => photo.id === id)!;
    if (recipe === shownRecipe) return;
    shownRecipe = recipe;
    URL.revokeObjectURL(image.src);
    Object.assign(image, { src: URL.createObjectURL(output), alt: `${file.name}, shrunk` });
    fill(root, {
      name: file.name,
      before: describe(before, file),
      after: describe(after, output),
      change: formatChange(file.size, output.size),
    });
  }

  onClick(root, {
    back: () => model.showGallery(),
    download: () => model.download(id),
    delete: () => model.remove(id),
  });
  return { root, render, dispose: () => URL.revokeObjectURL(image.src) };
}
