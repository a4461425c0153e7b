import type { Photo } from './state.js';

const FORBIDDEN = /[<>:"/\\|?*\p{Cc}]/gu;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\s*(\.|$))/i;
/** Windows allows 260 characters for a whole path. */
const MAX_STEM = 100;

function extensionOf({ file, output, kept }: Photo): string {
  if (kept) return file.name.match(/(?<=.)\.\w{1,5}$/)?.[0] ?? '';
  // By what was really encoded: a browser that lacks a format falls back to PNG.
  return output.type === 'image/jpeg' ? '.jpg' : output.type.replace('image/', '.');
}

/** A name that Windows, too, can save and unpack. */
export function outputName(photo: Photo): string {
  const stem = [...photo.file.name.replace(/(?<=.)\.[^.]*$/, '')].slice(0, MAX_STEM).join('');
  const safe = stem
    .replace(FORBIDDEN, '_')
    .replace(DEVICE, '$1_')
    .replace(/[. ]+$/, '');
  return `${safe || 'photo'}${extensionOf(photo)}`;
}

/** The entries of an archive, whose names differ even where case is ignored. */
export function archiveEntries(photos: Photo[]): { name: string; input: Blob }[] {
  const taken = new Set<string>();
  return photos.map((photo) => {
    let name = outputName(photo);
    while (taken.has(name.toLowerCase())) name = `${photo.id}-${name}`;
    taken.add(name.toLowerCase());
    return { name, input: photo.output };
  });
}
