// Pages with a gaze control, in virtual time and with nothing left to chance.

import { openPage } from "./speller.js";
import { installVirtualTime } from "./virtual-time.js";
import { seedChance, sendTicks, workerPrelude } from "./virtual-worker.js";

/** Runs in the page: `wait`, `until` and `awaiting` let time race, and it stands still otherwise. */
function addWaits() {
  const { virtualTime } = globalThis;
  virtualTime.speed = 0;
  globalThis.until = async (condition, seconds = 120) => {
    const start = performance.now();
    virtualTime.speed = Infinity;
    while (!condition()) {
      if (performance.now() - start > 1000 * seconds)
        throw new Error(`${seconds} s passed without ${condition}`);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    virtualTime.speed = 0;
    return (performance.now() - start) / 1000;
  };
  globalThis.awaiting = async (promise) => {
    let isSettled = false;
    void Promise.allSettled([promise]).then(() => (isSettled = true));
    await globalThis.until(() => isSettled);
    return promise;
  };
  globalThis.wait = (seconds) => {
    const end = performance.now() + 1000 * seconds;
    return globalThis.until(() => performance.now() >= end, Infinity);
  };
}

/** A script for a page, which then has the globals `wait(seconds)`, `until(condition)` and `awaiting(promise)`. */
export const virtualTimeScript = [installVirtualTime, sendTicks, seedChance, addWaits]
  .map((install) => `(${install})();`)
  .join("\n");

/** Opens `path` of any site in virtual time. Its source's worker can run the simulator, but opens no socket. */
export async function openVirtualPage(t, browser, url, { path, device } = {}) {
  const page = await openPage(t, browser, url, { realFrames: true, prepare: virtualTimeScript, device });
  await page.context().route(/virtual-source-worker/, async (route) => {
    const response = await route.fetch({ url: route.request().url().replace("virtual-", "") });
    await route.fulfill({ response, body: workerPrelude + (await response.text()) });
  });
  if (path) await page.goto(url + path);
  return page;
}
