/** Has the browser encode what `draw` paints on a canvas. That function runs in the page. */
async function encode(page, { name, width, height, mimeType = 'image/jpeg', quality }, draw) {
  const context = await page.evaluateHandle(
    (size) => Object.assign(document.createElement('canvas'), size).getContext('2d'),
    { width, height },
  );
  await context.evaluate(draw, { width, height });
  const url = await context.evaluate(
    ({ canvas }, format) => canvas.toDataURL(...format),
    [mimeType, quality],
  );
  await context.dispose();
  return { name, mimeType, buffer: Buffer.from(url.split(',')[1], 'base64') };
}

/** A picture that is red on its left half, and transparent on its right. */
export const picture = (page, name, width, height, mimeType) =>
  encode(page, { name, width, height, mimeType }, (context, { width, height }) => {
    context.fillStyle = 'red';
    context.fillRect(0, 0, width / 2, height);
  });

/** A picture of random pixels, at a low quality. It takes far more bytes as a PNG than as a JPEG. */
export const noise = (page, name, width, height, mimeType) =>
  encode(page, { name, width, height, mimeType, quality: 0.1 }, (context, { width, height }) => {
    const image = new ImageData(width, height);
    image.data.forEach((_, at) => (image.data[at] = at % 4 === 3 ? 255 : Math.random() * 256));
    context.putImageData(image, 0, 0);
  });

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
