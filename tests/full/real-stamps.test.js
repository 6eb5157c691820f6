// Recorded stamps of the OpenBCI GUI, in real time through an LSL outlet on loopback, the bridge and Chromium.
/* global connect */

import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { startBridge, startPython } from "../support/bridge.js";
import { openLibraryPage } from "../support/library-page.js";

const data = process.env.SSVEP_DATA;
const { page } = await openLibraryPage();

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const centred = (values) => values.map((value) => value - mean(values));

function scatterAboutLine(points) {
  const [xs, ys] = [0, 1].map((axis) => centred(points.map((point) => point[axis])));
  const slope = mean(xs.map((x, at) => x * ys[at])) / mean(xs.map((x) => x * x));
  return Math.sqrt(mean(xs.map((x, at) => (ys[at] - slope * x) ** 2)));
}

/** Runs in the page: cuts an epoch every 1.5 s, from 10 s into the stream. */
async function cutEpochs([name, seconds]) {
  const source = globalThis[name];
  const start = performance.now();
  const [points, refusals] = [[], []];
  for (let onset = start + 10_000; onset < start + 1000 * seconds; onset += 1500) {
    await source.epoch(onset, 1).then(
      ({ data }) => points.push([onset, 4 * data[0]]),
      ({ code }) => refusals.push(code),
    );
  }
  return { points, refusals, timing: await source.timing(), ...(await source.statistics()) };
}

// The limit for the steady stream is that of a direct replay, with a tenth more for the socket.
const streams = { "queued-1": [205, 2], "queued-2": [198, 15], "steady-1": [304, 2.8] };

describe("recorded stamps", { concurrency: true, skip: !data && "no SSVEP_DATA" }, () => {
  for (const [name, [seconds, limit]] of Object.entries(streams)) {
    test(
      `${name} gives onsets within ${limit} ms, and no epoch is refused`,
      { timeout: 480_000 },
      async (t) => {
        const file = join(data, `stamps/${name}.npy`);
        const sender = startPython(t, join(root, "tests/support/lsl_replay.py"), name, file);
        const url = await startBridge(t, "lsl", "--name", name, "--timeout", "60");
        await page.evaluate(
          async ([name, url]) => void (globalThis[name] = await connect({ kind: "websocket", url })),
          [name, url],
        );
        sender.tell("go");
        const { points, refusals, timing, lost } = await page.evaluate(cutEpochs, [name, seconds]);
        const scatter = scatterAboutLine(points);
        t.diagnostic(
          `${scatter.toFixed(2)} ms in ${points.length} epochs; lost ${lost}; ${JSON.stringify(timing)}`,
        );
        assert.deepEqual([refusals, timing.stamps], [[], "used"]);
        assert.ok(scatter <= limit, `${scatter} ms`);
      },
    );
  }
});
