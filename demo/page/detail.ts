import type { Size } from '../model/shrink.js';
import type { Photo, State } from '../model/state.js';
import { shrinker } from './app.js';
import { fill, find, onClick, stamp } from './dom.js';
import { formatBytes, formatResult } from './sizes.js';
import type { View } from './view.js';

const describe = ({ width, height }: Size, { size }: Blob): string =>
  `${width} × ${height}, ${formatBytes(size)}`;

export function createDetail(id: number): View {
  const root = stamp('detail');
  const image = find<HTMLImageElement>('img', root);
  let shown: Photo | undefined;

  function render({ photos }: State): void {
    const photo = photos.find((other) => other.id === id)!;
    if (photo === shown) return;
    shown = photo;
    const { file, output, before, after, kept } = photo;
    URL.revokeObjectURL(image.src);
    Object.assign(image, {
      src: URL.createObjectURL(output),
      alt: kept ? file.name : `${file.name}, shrunk`,
    });
    root.classList.toggle('kept', !!kept);
    fill(root, {
      name: file.name,
      before: describe(before, file),
      after: describe(after, output),
      change: formatResult(photo),
    });
  }

  onClick(root, {
    back: shrinker.call.showGallery,
    download: () => shrinker.call.download(id),
    delete: () => shrinker.call.remove(id),
  });
  return { root, render, dispose: () => URL.revokeObjectURL(image.src) };
}
