export const SAMPLES = [
  { name: 'dawn.jpg', hue: 18 },
  { name: 'lagoon.jpg', hue: 178 },
  { name: 'dusk.jpg', hue: 280 },
  { name: 'meadow.jpg', hue: 96 },
  { name: 'glacier.jpg', hue: 210 },
  { name: 'dunes.jpg', hue: 42 },
];

const WIDTH = 3000;
const HEIGHT = 2000;

/** Paints a six-megapixel landscape, with a sensor's grain so that it weighs what a photo does. */
export async function paintSample({ name, hue }: (typeof SAMPLES)[number]): Promise<File> {
  const canvas = new OffscreenCanvas(WIDTH, HEIGHT);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  const sky = context.createLinearGradient(0, 0, 0, HEIGHT * 0.7);
  sky.addColorStop(0, `hsl(${hue + 20} 55% 52%)`);
  sky.addColorStop(1, `hsl(${hue - 20} 85% 86%)`);
  context.fillStyle = sky;
  context.fillRect(0, 0, WIDTH, HEIGHT);
  context.fillStyle = 'hsl(48 100% 94%)';
  context.arc(600 + ((hue * 37) % 1800), 620, 190, 0, 2 * Math.PI);
  context.fill();

  for (let ridge = 0; ridge < 5; ridge++) {
    context.fillStyle = `hsl(${hue + ridge * 6} 38% ${62 - ridge * 12}%)`;
    context.beginPath();
    context.moveTo(0, HEIGHT);
    for (let x = 0; x <= WIDTH; x += 10) {
      const wave = 130 * Math.sin(x / 430 + hue + ridge * 2) + 45 * Math.sin(x / 137 + ridge * hue);
      context.lineTo(x, 950 + ridge * 210 + wave);
    }
    context.lineTo(WIDTH, HEIGHT);
    context.fill();
  }

  const image = context.getImageData(0, 0, WIDTH, HEIGHT);
  for (let at = 0; at < image.data.length; at += 4) {
    const grain = Math.random() * 14 - 7;
    for (let channel = 0; channel < 3; channel++) image.data[at + channel] += grain;
  }
  context.putImageData(image, 0, 0);
  return new File([await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.95 })], name, {
    type: 'image/jpeg',
  });
}
