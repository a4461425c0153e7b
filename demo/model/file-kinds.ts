// What a file is, by its first bytes. Names and declared types are often wrong.

const ascii = (bytes: Uint8Array, from: number, to: number): string =>
  String.fromCharCode(...bytes.subarray(from, to));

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
    const start = ascii(new Uint8Array(await file.slice(0, 2048).arrayBuffer()), 0, 2048);
    const known = CAUSES.find(([signature]) => signature.test(start));
    return known?.[1] ?? 'This is no image that the browser opens. Choose a JPEG, PNG, WebP or GIF.';
  } catch {
    return 'It cannot be read. If it has been moved or changed, add it again. If it is a folder, drop the photos that are in it.';
  }
}

/** What decoding a file does not tell. */
interface Structure {
  /** Firefox decodes what there is of such a file, and leaves the rest of the picture blank. */
  isCutShort: boolean;
  isAnimated: boolean;
}

function structureOfGif(bytes: Uint8Array): Structure {
  const paletteLength = (flags: number): number => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
  let images = 0;
  let at = 13 + paletteLength(bytes[10]);
  while (bytes[at] === 0x2c || bytes[at] === 0x21) {
    const isImage = bytes[at] === 0x2c;
    if (isImage) images++;
    at += isImage ? 11 + paletteLength(bytes[at + 9]) : 2;
    // The data is in pieces, each after its length. An empty one ends it.
    while (bytes[at]) at += bytes[at] + 1;
    at++;
  }
  return { isCutShort: at > bytes.length, isAnimated: images > 1 };
}

function structureOfPng(bytes: Uint8Array): Structure {
  const view = new DataView(bytes.buffer);
  const chunks = new Set<string>();
  for (let at = 8; at + 8 <= bytes.length && !chunks.has('IEND'); at += 12 + view.getUint32(at)) {
    chunks.add(ascii(bytes, at + 4, at + 8));
  }
  return { isCutShort: !chunks.has('IEND'), isAnimated: chunks.has('acTL') };
}

/** The segments before the first scan are skipped, as they may hold a thumbnail with an end marker of its own. */
function jpegHasEnd(bytes: Uint8Array): boolean {
  let at = 2;
  while (bytes[at] === 0xff && bytes[at + 1] !== 0xda) {
    // A marker may be padded with more bytes of 0xff.
    at += bytes[at + 1] === 0xff ? 1 : 2 + bytes[at + 2] * 256 + bytes[at + 3];
  }
  return bytes.subarray(at).some((byte, index, scans) => byte === 0xff && scans[index + 1] === 0xd9);
}

export function structureOf(bytes: Uint8Array): Structure {
  if (ascii(bytes, 0, 4) === 'GIF8') return structureOfGif(bytes);
  if (ascii(bytes, 1, 4) === 'PNG') return structureOfPng(bytes);
  if (ascii(bytes, 0, 2) === '\xff\xd8') return { isCutShort: !jpegHasEnd(bytes), isAnimated: false };
  const isAnimatedWebp = ascii(bytes, 8, 16) === 'WEBPVP8X' && (bytes[20] & 0x02) !== 0;
  const isAnimatedAvif = ascii(bytes, 4, 12) === 'ftypavis';
  return { isCutShort: false, isAnimated: isAnimatedWebp || isAnimatedAvif };
}
