// What a file is, by its first bytes. Names and declared types are often wrong.

const ascii = (bytes: Uint8Array, from: number, to: number): string =>
  String.fromCharCode(...bytes.subarray(from, to));
const startOf = async (file: Blob, length: number): Promise<Uint8Array> =>
  new Uint8Array(await file.slice(0, length).arrayBuffer());

const EXPORT = 'Export it as JPEG or PNG first.';

/** Each signature, and why a file that has it may fail to decode. */
const CAUSES: [signature: RegExp, cause: string][] = [
  [/^$/, 'The file is empty. Copy or download it again.'],
  [/^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s, `This browser cannot open HEIC. ${EXPORT}`],
  [/^(II[*+]\0|MM\0[*+])/, `This browser cannot open TIFF or camera raw files. ${EXPORT}`],
  [/<svg[\s>]/, 'An SVG is a drawing, with no pixels to shrink. Use it as it is.'],
  [
    /^(\xff\xd8\xff|\x89PNG|GIF8|RIFF.{4}WEBP|.{4}ftypavi[fs])/s,
    'The image is damaged or incomplete. Copy or download it again.',
  ],
];

/** Why the browser could not decode a file, and what to do about it. */
export async function explainFailure(file: Blob): Promise<string> {
  try {
    const start = ascii(await startOf(file, 2048), 0, 2048);
    const known = CAUSES.find(([signature]) => signature.test(start));
    return known?.[1] ?? 'This is no image that the browser opens. Choose a JPEG, PNG, WebP or GIF.';
  } catch {
    return 'It cannot be read. If it has been moved or changed, add it again. If it is a folder, drop the photos that are in it.';
  }
}

/** Walks a GIF's blocks until it has met a second image. */
function gifHasFrames(bytes: Uint8Array): boolean {
  const paletteLength = (flags: number): number => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
  let images = 0;
  let at = 13 + paletteLength(bytes[10]);
  while (images < 2 && (bytes[at] === 0x2c || bytes[at] === 0x21)) {
    const isImage = bytes[at] === 0x2c;
    if (isImage) images++;
    at += isImage ? 11 + paletteLength(bytes[at + 9]) : 2;
    // The data is in pieces, each after its length. An empty one ends it.
    while (bytes[at]) at += bytes[at] + 1;
    at++;
  }
  return images === 2;
}

/** An animated PNG has an `acTL` chunk before its first `IDAT`. */
function pngHasFrames(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer);
  for (let at = 8; at + 8 <= bytes.length; at += 12 + view.getUint32(at)) {
    const chunk = ascii(bytes, at + 4, at + 8);
    if (chunk === 'acTL' || chunk === 'IDAT') return chunk === 'acTL';
  }
  return false;
}

export async function isAnimated(file: Blob): Promise<boolean> {
  const start = await startOf(file, 65_536);
  if (ascii(start, 0, 4) === 'GIF8') return gifHasFrames(await startOf(file, file.size));
  if (ascii(start, 1, 4) === 'PNG') return pngHasFrames(start);
  if (ascii(start, 8, 16) === 'WEBPVP8X') return (start[20] & 0x02) !== 0;
  return ascii(start, 4, 12) === 'ftypavis';
}
