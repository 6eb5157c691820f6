// A real continuous run, sent live into Chromium and cut at its photodiode.
/* global connect, cyton, cytonPacket, DecoderWorker, StandInPort */

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { fit, init } from "ssvep-wasm";
import { openLibraryPage, patient } from "../support/library-page.js";
import { needsRecordings, readJson, readNpy } from "../support/recordings.js";
import { binaryFrame, header, startSender } from "../support/sender.js";

const TRIALS = 64;
const OFFLINE_CORRECT = 27;
const cut = { seconds: 1.2, trigger: { channel: "A6", threshold: 20 } };

async function prepare() {
  await init();
  const { labels, sampleRate, frequencies, phases } = readJson("openvep/plain.json");
  const { data, shape } = readNpy("openvep/plain.npy");
  const model = fit(
    { method: "etrca", sampleRate, frequencies, phases, latency: 0.14, window: 1, bands: 3 },
    {
      data: data.subarray(TRIALS * shape[1] * shape[2]),
      shape: [shape[0] - TRIALS, shape[1], shape[2]],
      labels: labels.slice(TRIALS),
    },
  );
  const [eeg, aux] = ["eeg", "aux"].map((name) => readNpy(`openvep/continuous-${name}.npy`));
  const length = eeg.shape[1];
  const column = ({ data, shape }, at) =>
    Array.from({ length: shape[0] }, (_, row) => data[row * length + at]);
  const samples = Array.from({ length }, (_, at) => [...column(eeg, at), ...column(aux, at)]);
  return { labels, saved: [...model.save()], samples };
}

describe("openvep, live", needsRecordings, async () => {
  const { labels, saved, samples } = await prepare();
  const { page } = await openLibraryPage();
  await page.evaluate(
    ([saved, trials]) => {
      globalThis.decodeRun = async (options) => {
        const decoder = new DecoderWorker();
        const model = await decoder.load(Uint8Array.from(saved));
        const source = await connect(options);
        const decoded = [];
        for await (const epoch of source.epochs()) {
          if (decoded.push((await model.predict(epoch)).label) === trials) break;
        }
        const { lost } = await source.statistics();
        decoder.close();
        await source.close();
        return { decoded, lost };
      };
    },
    [saved, TRIALS],
  );

  function check(context, { decoded, lost }) {
    const correct = decoded.filter((label, trial) => label === labels[trial]).length;
    context.diagnostic(`${correct} of ${decoded.length} trials right`);
    assert.deepEqual([decoded.length, lost], [TRIALS, 0]);
    assert.ok(Math.abs(correct - OFFLINE_CORRECT) <= 2, `${correct} right`);
  }

  test("in lumps through a WebSocket", patient, async (t) => {
    const auxiliary = ["A5", "A6", "A7"];
    const url = await startSender(t, (socket) => {
      socket.send(header({ channels: [..."12345678", ...auxiliary], auxiliary }));
      for (let first = 0, size = 1; first < samples.length; first += size, size = 1 + ((size + 6) % 23)) {
        socket.send(binaryFrame(1, first, samples.slice(first, first + size).flat()));
      }
    });
    check(
      t,
      await page.evaluate((options) => globalThis.decodeRun(options), { kind: "websocket", url, cut }),
    );
  });

  test("as Cyton packets behind a serial port", patient, async (t) => {
    const run = ([json, cut]) => {
      const bytes = JSON.parse(json).flatMap((sample, at) =>
        cytonPacket(at, sample.slice(0, 8), sample.slice(8)),
      );
      const start = (port) => {
        for (let at = 0; at < bytes.length; at += 509) port.send(bytes.slice(at, at + 509));
      };
      const port = new StandInPort(cyton({ start }));
      return globalThis.decodeRun({ kind: "serial", device: "cyton", pins: "analog", port, cut });
    };
    check(t, await page.evaluate(run, [JSON.stringify(samples), cut]));
  });
});
