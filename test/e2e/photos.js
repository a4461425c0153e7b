/** Has the browser encode a picture: red on its left half, and transparent on its right. */
export async function picture(page, name, width, height, mimeType = 'image/jpeg') {
  const url = await page.evaluate(
    ([width, height, type]) => {
      const canvas = Object.assign(document.createElement('canvas'), { width, height });
      const context = canvas.getContext('2d');
      context.fillStyle = 'red';
      context.fillRect(0, 0, width / 2, height);
      return canvas.toDataURL(type);
    },
    [width, height, mimeType],
  );
  return { name, mimeType, buffer: Buffer.from(url.split(',')[1], 'base64') };
}

/** A picture of random pixels, at a low quality. It takes far more bytes as a PNG than as a JPEG. */
export async function noise(page, name, width, height, mimeType = 'image/jpeg') {
  const url = await page.evaluate(
    ([width, height, type]) => {
      const canvas = Object.assign(document.createElement('canvas'), { width, height });
      const image = new ImageData(width, height);
      image.data.forEach((_, at) => (image.data[at] = at % 4 === 3 ? 255 : Math.random() * 256));
      canvas.getContext('2d').putImageData(image, 0, 0);
      return canvas.toDataURL(type, 0.1);
    },
    [width, height, mimeType],
  );
  return { name, mimeType, buffer: Buffer.from(url.split(',')[1], 'base64') };
}

/** Adds the Exif tag with which a camera that was held upright marks its photo. */
export function heldUpright(jpeg) {
  const exif = Buffer.from(
    'ffe10022457869660000' + '4d4d002a00000008' + '0001' + '011200030000000100060000' + '00000000',
    'hex',
  );
  return { ...jpeg, buffer: Buffer.concat([jpeg.buffer.subarray(0, 2), exif, jpeg.buffer.subarray(2)]) };
}

/** The colour at the right edge of the image that the detail screen shows. */
export const rightEdge = (page) =>
  page.locator('.detail img').evaluate(async (image) => {
    await image.decode();
    const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext('2d');
    context.drawImage(image, 0, 0);
    return [...context.getImageData(image.naturalWidth - 1, 0, 1, 1).data];
  });

export const thumbnailWidths = (page) =>
  page.locator('.card img').evaluateAll((images) => images.map((image) => image.naturalWidth));

/** A GIF of one pixel, with that many frames. */
export function animatedGif(frames) {
  const frame = '21f904000a000000' + '2c000000000100010000' + '0202440100';
  const hex = '474946383961' + '01000100800000' + 'ff0000000000' + frame.repeat(frames) + '3b';
  return { name: 'moving.gif', mimeType: 'image/gif', buffer: Buffer.from(hex, 'hex') };
}

/** An animation that shows a square, lossy WebP twice. */
export function animatedWebp({ buffer }, side) {
  const number = (value, length) =>
    Buffer.from(Array.from({ length }, (_, byte) => (value >> (8 * byte)) & 255));
  const chunk = (name, ...parts) => {
    const data = Buffer.concat(parts);
    return Buffer.concat([Buffer.from(name), number(data.length, 4), data]);
  };
  const size = Buffer.concat([number(side - 1, 3), number(side - 1, 3)]);
  const frame = chunk('ANMF', Buffer.alloc(6), size, number(100, 4), buffer.subarray(buffer.indexOf('VP8 ')));
  const header = [Buffer.from('WEBP'), chunk('VP8X', number(2, 4), size), chunk('ANIM', Buffer.alloc(6))];
  return { name: 'moving.webp', mimeType: 'image/webp', buffer: chunk('RIFF', ...header, frame, frame) };
}
