const FRAMES = 120;
const TALLEST_MS = 100;
const SMOOTH_MS = 34;

/** Draws the time between recent frames, and tells `onWorst` the longest. Returns what stops it. */
export function startFrameMeter(canvas: HTMLCanvasElement, onWorst: (ms: number) => void): () => void {
  const context = canvas.getContext('2d')!;
  const barWidth = canvas.width / FRAMES;
  let gaps: number[] = [];
  let last = performance.now();

  let frame = requestAnimationFrame(function draw() {
    const now = performance.now();
    gaps = [...gaps, now - last].slice(-FRAMES);
    last = now;
    context.clearRect(0, 0, canvas.width, canvas.height);
    gaps.forEach((gap, index) => {
      const height = Math.min(1, gap / TALLEST_MS) * canvas.height;
      context.fillStyle = gap > SMOOTH_MS ? '#e5534b' : '#2a9d8f';
      context.fillRect(index * barWidth, canvas.height - height, barWidth - 1, height);
    });
    onWorst(Math.max(...gaps));
    frame = requestAnimationFrame(draw);
  });
  return () => cancelAnimationFrame(frame);
}
