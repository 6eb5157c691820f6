/**
 * Runs in the browser, after `installLight`: a made-up person who watches the speller's outlined key. `viewerEeg(time, channel)`
 * is their EEG in microvolts: the light of that key 0.14 s earlier and its square, in noise. They learn what flickers
 * from the screen alone.
 * With no key outlined, they watch the one that `viewerChoice()` gives, if a test defines it.
 * `viewerNoise` scales the noise, and while `viewerIsAway` is set they watch nothing.
 */
export function installViewer() {
  const [LATENCY, RESTING, MEMORY] = [140, 188, 200];
  const seen = [{ time: -Infinity, level: RESTING }];

  const requestFrame = requestAnimationFrame;
  globalThis.requestAnimationFrame = (callback) =>
    requestFrame((time) => {
      callback(time);
      const key = document.querySelector(".key.cued") ?? globalThis.viewerChoice?.();
      const level = key && !globalThis.viewerIsAway ? globalThis.greyOver(key) : undefined;
      if (seen.push({ time, level: level ?? RESTING }) > MEMORY) seen.splice(1, 1);
    });

  let state = 1;
  const uniform = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32 - 0.5;
  globalThis.viewerEeg = (time, channel) => {
    const { level } = seen.findLast((frame) => frame.time <= time - LATENCY);
    const light = (level / 255) ** 2.2 - (RESTING / 255) ** 2.2;
    const noise = 12 * (globalThis.viewerNoise ?? 1) * (uniform() + uniform() + uniform());
    return (8 + (channel % 3) * 2) * (light + 2 * light ** 2) + noise;
  };
}
