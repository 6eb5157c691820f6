// Whether this person's EEG follows a flickering square, and how well with each look.

import { createStimulus, type Look, type Source, type Spoilage, TrialLoop } from "ssvep-wasm/browser";
import { fit, type StreamEpoch, testResponse } from "ssvep-wasm/decode";
import { element, find } from "../ui/dom.js";
import { type Agreement, offer, square } from "./stage.js";
import { type Tone, write } from "./status.js";

/** In Hz: across the speller's range, off the alpha peak, and with no harmonic in common. */
const FREQUENCIES = [8.6, 12.2, 13.4, 15.2];
const REPEATS = 2;
// In seconds.
const LATENCY = 0.14;
const WINDOW = 3;
/** The gentle look is advised while it raises the scores by this share of what the strong one does. */
const ENOUGH = 0.7;
const SEEN = 0.01;

const verdicts: { upTo: number; tone: Tone; words: string; advice: string }[] = [
  { upTo: SEEN, tone: "good", words: "Response seen", advice: "This set-up is ready for the speller." },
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

interface Step {
  look: Look;
  label: number;
}

interface Trial extends Step {
  epoch: StreamEpoch;
}

/** What one look's trials show. The scores are means over the frequencies. */
interface Finding {
  look: Look;
  p: number;
  attended: number;
  unattended: number;
}

/** The looks are shuffled together, so that tiring or a drying electrode harms both alike. */
function randomOrder(looks: Look[]): Step[] {
  const labels = Array.from({ length: REPEATS * FREQUENCIES.length }, (_, at) => at % FREQUENCIES.length);
  const left = looks.flatMap((look) => labels.map((label) => ({ look, label })));
  return [...left].flatMap(() => left.splice(Math.floor(Math.random() * left.length), 1));
}

async function record(
  source: Source,
  stopped: AbortSignal,
  { looks, contrast }: Agreement,
): Promise<Trial[]> {
  let shown: Step | undefined;
  const draw = (levels: Uint8Array | undefined): void => {
    const level = shown?.look === "strong" ? levels?.[shown.label] : undefined;
    square.style.backgroundColor = level === undefined ? "" : `rgb(${level} ${level} ${level})`;
  };
  const stimulus = await createStimulus({
    frequencies: FREQUENCIES,
    contrast,
    look: "gentle",
    over: [],
    draw,
  });
  const order = randomOrder(looks);
  const trials: Trial[] = [];
  try {
    stopped.throwIfAborted();
    const loop = new TrialLoop({
      source,
      stimulus,
      onSpoiled(reason) {
        write("stage-trouble", `Repeating, because ${spoilages[reason]}.`);
      },
    });
    stopped.addEventListener("abort", () => {
      loop.stop();
    });
    for (const step of order) {
      shown = step;
      const isTextured = (label: number): boolean => step.look === "gentle" && label === step.label;
      stimulus.over = FREQUENCIES.map((_, label) => (isTextured(label) ? square : undefined));
      write("stage-progress", `Look at the square: ${trials.length + 1} of ${order.length}`);
      for await (const { epoch } of loop.record([step.label], LATENCY + WINDOW))
        trials.push({ ...step, epoch });
      write("stage-trouble", "");
    }
    loop.signal.throwIfAborted();
    return trials;
  } finally {
    stimulus.close();
  }
}

function judge(look: Look, all: Trial[], sampleRate: number): Finding {
  const trials = all.filter((trial) => trial.look === look);
  const model = fit({ method: "cca", sampleRate, frequencies: FREQUENCIES, latency: LATENCY });
  try {
    const scores = trials.map(({ epoch }) => model.predict(epoch).scores);
    const { p, targets } = testResponse(
      scores,
      trials.map(({ label }) => label),
    );
    const mean = (name: "attended" | "unattended"): number =>
      targets.reduce((sum, target) => sum + target[name], 0) / targets.length;
    return { look, p, attended: mean("attended"), unattended: mean("unattended") };
  } finally {
    model.free();
  }
}

const verdictOn = (p: number): (typeof verdicts)[number] | undefined =>
  verdicts.find(({ upTo }) => p <= upTo);

function compareLooks(findings: Finding[], isSeen: boolean): string {
  const [gentle, strong] = ["gentle", "strong"].map((name) => findings.find(({ look }) => look === name));
  if (!gentle || !strong)
    return isSeen ? "" : "The strong look may give a response where the gentle one does not.";
  if (!isSeen) return "";
  if (gentle.p > SEEN) return "The gentle look gave no clear response, so the strong one will work better.";
  const share = (gentle.attended - gentle.unattended) / (strong.attended - strong.unattended);
  if (strong.p > SEEN || share >= ENOUGH)
    return "The gentle look works about as well as the strong one, so use it.";
  return `The gentle look gave ${Math.round(100 * share)}% of the strong one's response, so it will be slower.`;
}

function show(findings: Finding[], { info }: Source): void {
  // Two looks are two chances of a fluke.
  const p = Math.min(1, findings.length * Math.min(...findings.map((finding) => finding.p)));
  const verdict = verdictOn(p);
  const whose = info.simulated ? " in simulated EEG" : "";
  const caveat = info.simulated ? "The simulator cannot tell how a person responds to a look." : "";
  if (verdict) {
    const words = `${verdict.words}${whose} (p = ${p.toPrecision(1)}). ${verdict.advice}`;
    write(
      "response",
      [words, compareLooks(findings, p <= SEEN), caveat].filter(Boolean).join(" "),
      verdict.tone,
    );
  }
  const rows = findings.map(({ look, p, attended, unattended }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, look === "gentle" ? "Gentle" : "Strong"),
      element("td", {}, verdictOn(p)?.words ?? ""),
      ...[attended, unattended].map((score) => element("td", {}, score.toFixed(2))),
    ),
  );
  find("response-rows").replaceChildren(...rows);
  find("response-table").hidden = false;
}

export function offerFlickerTest(source: Source, disconnected: AbortSignal): void {
  const button = find("test-response", HTMLButtonElement);
  const table = find("response-table");
  const run = async (stopped: AbortSignal, agreement: Agreement): Promise<void> => {
    table.hidden = true;
    const trials = await record(source, stopped, agreement);
    show(
      agreement.looks.map((look) => judge(look, trials, source.info.sampleRate)),
      source,
    );
  };
  table.hidden = true;
  offer(button, { verdict: find("response"), hasLooks: true, run }, disconnected);

  // The focus may still be in the address field, where the key would only type.
  button.focus({ preventScroll: true });
  const onKey = ({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): void => {
    const isTyping = target instanceof Element && target.matches("select, input:not([type=checkbox])");
    if (key.toLowerCase() === "f" && !(isTyping || ctrlKey || metaKey || altKey)) button.click();
  };
  addEventListener("keydown", onKey, { signal: disconnected });
}
