import { structureOf } from './file-kinds.js';
import type { Preferences } from './preferences.js';

export interface Size {
  width: number;
  height: number;
}

export interface Shrunk {
  before: Size;
  after: Size;
  output: Blob;
  thumbnail: Blob;
  /** Why the output is the original file, if it is. */
  kept?: 'animated' | 'smaller';
}

const THUMBNAIL_SIZE = 400;

function scaled(
  image: ImageBitmap | OffscreenCanvas,
  longestSide: number,
  background?: string,
): OffscreenCanvas {
  const scale = Math.min(1, longestSide / Math.max(image.width, image.height));
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  const canvas = new OffscreenCanvas(side(image.width), side(image.height));
  const context = canvas.getContext('2d')!;
  if (background) {
    context.fillStyle = background;
    context.fillRect(0, 0, canvas.width, canvas.height);
  }
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** Decodes a photo upright, scales it down and encodes it. It rejects if the browser cannot decode the file. */
export async function shrink(file: File, { size, format, quality }: Preferences): Promise<Shrunk> {
  const bitmap = await createImageBitmap(file);
  const before = { width: bitmap.width, height: bitmap.height };
  // JPEG has no transparency, and would turn it black.
  const canvas = scaled(bitmap, size, format === 'image/jpeg' ? 'white' : undefined);
  bitmap.close();
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { isCutShort, isAnimated } = structureOf(bytes);
  if (isCutShort) throw new Error(`${file.name} is cut short.`);
  const thumbnail = await scaled(canvas, THUMBNAIL_SIZE).convertToBlob();
  // The output is a copy, as a file can no longer be read once it has been renamed or changed.
  const keep = (kept: Shrunk['kept']): Shrunk => ({
    before,
    after: before,
    output: new Blob([bytes], { type: file.type }),
    thumbnail,
    kept,
  });
  if (isAnimated) return keep('animated');
  const output = await canvas.convertToBlob({ type: format, quality: quality / 100 });
  const fits = Math.max(before.width, before.height) <= size;
  if (fits && output.size >= file.size) return keep('smaller');
  return { before, after: { width: canvas.width, height: canvas.height }, output, thumbnail };
}
