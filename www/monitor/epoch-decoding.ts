// Calibrating on a source's first epochs, and decoding the rest.

import { type DecoderWorker, type Source, type SourceEpoch, stackEpochs } from "ssvep-wasm/browser";
import type { Method, Prediction, Trials } from "ssvep-wasm/decode";

export interface Settings {
  method: Method | undefined;
  window: number;
  trialsPerTarget: number;
}

export type Step =
  | { stage: "calibrating"; done: number; total: number }
  | { stage: "fitting" }
  | ({ stage: "decoded"; attended: number | undefined; milliseconds: number } & Prediction);

type Labelled = SourceEpoch & { label: number };

export async function* decodeLive(
  source: Source,
  decoder: DecoderWorker,
  settings: Settings,
): AsyncGenerator<Step> {
  const { sampleRate, frequencies, phases } = source.info;
  if (!frequencies) throw new Error("a sender of epochs must give its frequencies in its header");
  const { method, window, trialsPerTarget } = settings;
  const total = trialsPerTarget * frequencies.length;
  const calibration: Labelled[] = [];

  yield { stage: "calibrating", done: 0, total };
  for await (const { label, ...epoch } of source.epochs()) {
    if (label === undefined) continue;
    if (label >= frequencies.length)
      throw new Error(`an epoch has the label ${label}, but the ${frequencies.length} targets count from 0`);
    if (calibration.filter((kept) => kept.label === label).length < trialsPerTarget)
      yield { stage: "calibrating", done: calibration.push({ ...epoch, label }), total };
    if (calibration.length === total) break;
  }
  if (calibration.length < total)
    throw new Error(`the stream ended after ${calibration.length} of ${total} trials`);

  yield { stage: "fitting" };
  const model = await decoder.fit({ method, sampleRate, frequencies, phases, window }, stack(calibration));

  for await (const { data, shape, label } of source.epochs()) {
    const start = performance.now();
    const prediction = await model.predict({ data, shape });
    yield { stage: "decoded", ...prediction, attended: label, milliseconds: performance.now() - start };
  }
}

/** Senders that cut by time may be a sample out, so all epochs are cut to the shortest. */
function stack(epochs: Labelled[]): Trials {
  const samples = Math.min(...epochs.map(({ shape }) => shape[1]));
  const labels = epochs.map(({ label }) => label);
  return stackEpochs(epochs, labels, { samples });
}
