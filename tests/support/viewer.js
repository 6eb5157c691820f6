/**
 * Runs in the browser: a made-up person who watches the speller's outlined key. `viewerEeg(time, channel)`
 * is their EEG in microvolts: the light of that key 0.14 s earlier and its square, in noise. They learn what flickers
 * from the screen alone.
 * With no key outlined, they watch the one that `viewerChoice()` gives, if a test defines it.
 * `viewerNoise` scales the noise, and while `viewerIsAway` is set they watch nothing.
 */
export function installViewer() {
  const [LATENCY, RESTING, MEMORY] = [140, 188, 200];
  const seen = [{ time: -Infinity, level: RESTING }];
  let [key, pixel] = [];

  const paint = CanvasRenderingContext2D.prototype.putImageData;
  CanvasRenderingContext2D.prototype.putImageData = function (image, ...rest) {
    paint.call(this, image, ...rest);
    if (this.canvas.id !== "lights") return;
    const cued = document.querySelector(".key.cued") ?? globalThis.viewerChoice?.();
    if (cued && cued !== key) {
      const [box, lights] = [cued, this.canvas].map((element) => element.getBoundingClientRect());
      const column = Math.floor(((box.x + box.width / 2 - lights.x) / lights.width) * image.width);
      const row = Math.floor(((box.y + box.height / 2 - lights.y) / lights.height) * image.height);
      pixel = 4 * (row * image.width + column);
    }
    key = cued;
    const isGrey = cued && !globalThis.viewerIsAway && image.data[pixel] === image.data[pixel + 1];
    if (seen.push({ time: performance.now(), level: isGrey ? image.data[pixel] : RESTING }) > MEMORY)
      seen.splice(1, 1);
  };

  let state = 1;
  const uniform = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32 - 0.5;
  globalThis.viewerEeg = (time, channel) => {
    const { level } = seen.findLast((frame) => frame.time <= time - LATENCY);
    const light = (level / 255) ** 2.2 - (RESTING / 255) ** 2.2;
    const noise = 12 * (globalThis.viewerNoise ?? 1) * (uniform() + uniform() + uniform());
    return (8 + (channel % 3) * 2) * (light + 2 * light ** 2) + noise;
  };
}
