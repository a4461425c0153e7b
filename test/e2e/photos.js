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
