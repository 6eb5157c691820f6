// Whether this person's EEG follows a flickering square.

import { createStimulus, type Source, type Spoilage, TrialLoop } from "ssvep-wasm/browser";
import { fit, type ResponseTest, type StreamEpoch, testResponse } from "ssvep-wasm/decode";
import { element, find } from "../ui/dom.js";
import { offer, square } from "./stage.js";
import { type Tone, write } from "./status.js";

/** In Hz: across the speller's range, off the alpha peak, and with no harmonic in common. */
const FREQUENCIES = [8.6, 12.2, 13.4, 15.2];
const REPEATS = 2;
// In seconds.
const LATENCY = 0.14;
const WINDOW = 3;

const verdicts: { upTo: number; tone: Tone; words: string; advice: string }[] = [
  { upTo: 0.01, tone: "good", words: "Response seen", advice: "This set-up is ready for the speller." },
  { upTo: 0.1, tone: "warn", words: "Unclear", advice: "Improve the contact, sit closer, and test again." },
  {
    upTo: 1,
    tone: "bad",
    words: "No response seen",
    advice: "Check that the ticked electrodes are over the back of the head, and touch the skin.",
  },
];

const spoilages: Record<Spoilage, string> = {
  "dropped-frame": "the display dropped a frame",
  "hidden-tab": "the tab was hidden",
  "slow-display": "the display is too slow",
  "lost-samples": "samples were lost",
  interrupted: "the stream broke off",
  "no-signal": "every ticked channel is flat",
};

interface Trial {
  label: number;
  epoch: StreamEpoch;
}

function randomOrder(): number[] {
  const left = Array.from({ length: REPEATS * FREQUENCIES.length }, (_, at) => at % FREQUENCIES.length);
  return [...left].flatMap(() => left.splice(Math.floor(Math.random() * left.length), 1));
}

async function record(source: Source, stopped: AbortSignal, contrast: number): Promise<Trial[]> {
  let shown = 0;
  const draw = (levels: Uint8Array | undefined): void => {
    const level = levels?.[shown];
    square.style.backgroundColor = level === undefined ? "" : `rgb(${level} ${level} ${level})`;
  };
  const stimulus = await createStimulus({ frequencies: FREQUENCIES, draw, contrast });
  const order = randomOrder();
  const trials: Trial[] = [];
  try {
    stopped.throwIfAborted();
    const loop = new TrialLoop({
      source,
      stimulus,
      onCue(label) {
        shown = label;
        write("stage-progress", `Look at the square: ${trials.length + 1} of ${order.length}`);
      },
      onSpoiled(reason) {
        write("stage-trouble", `Repeating, because ${spoilages[reason]}.`);
      },
    });
    stopped.addEventListener("abort", () => {
      loop.stop();
    });
    for await (const trial of loop.record(order, LATENCY + WINDOW)) {
      trials.push(trial);
      write("stage-trouble", "");
    }
    loop.signal.throwIfAborted();
    return trials;
  } finally {
    stimulus.close();
  }
}

function judge(trials: Trial[], sampleRate: number): ResponseTest {
  const model = fit({ method: "cca", sampleRate, frequencies: FREQUENCIES, latency: LATENCY });
  try {
    const scores = trials.map(({ epoch }) => model.predict(epoch).scores);
    return testResponse(
      scores,
      trials.map(({ label }) => label),
    );
  } finally {
    model.free();
  }
}

function show({ p, targets }: ResponseTest, { info }: Source): void {
  const verdict = verdicts.find(({ upTo }) => p <= upTo);
  const whose = info.simulated ? " in simulated EEG" : "";
  if (verdict)
    write("response", `${verdict.words}${whose} (p = ${p.toPrecision(1)}). ${verdict.advice}`, verdict.tone);
  const rows = targets.map(({ attended, unattended }, target) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, `${FREQUENCIES[target] ?? "?"} Hz`),
      ...[attended, unattended].map((score) => element("td", {}, score.toFixed(2))),
    ),
  );
  find("response-rows").replaceChildren(...rows);
  find("response-table").hidden = false;
}

export function offerFlickerTest(source: Source, disconnected: AbortSignal): void {
  const button = find("test-response", HTMLButtonElement);
  const table = find("response-table");
  const run = async (stopped: AbortSignal, contrast: number): Promise<void> => {
    table.hidden = true;
    show(judge(await record(source, stopped, contrast), source.info.sampleRate), source);
  };
  table.hidden = true;
  offer(button, { verdict: find("response"), hasContrast: true, run }, disconnected);

  // The focus may still be in the address field, where the key would only type.
  button.focus({ preventScroll: true });
  const onKey = ({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): void => {
    const isTyping = target instanceof Element && target.matches("select, input:not([type=checkbox])");
    if (key.toLowerCase() === "f" && !(isTyping || ctrlKey || metaKey || altKey)) button.click();
  };
  addEventListener("keydown", onKey, { signal: disconnected });
}
