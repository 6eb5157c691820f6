import { connect, createStimulus, DecoderWorker, TrialLoop } from "ssvep-wasm/browser";

const elements = [...document.querySelectorAll<HTMLElement>(".target")];
const frequencies = [8.2, 11.8, 13.2, 14.6];
const say = (text: string, where = "output"): void => document.querySelector(where)?.replaceChildren(text);

// For real EEG: { kind: "serial", device: "cyton" } from a click, or { kind: "websocket", url }.
const source = await connect({ kind: "simulator" });
const stimulus = await createStimulus({ elements, frequencies });
const decoder = new DecoderWorker();
let running: TrialLoop | undefined;
let spoiled = 0;

function onSpoiled(reason: string): void {
  say(`Trials spoiled and repeated: ${++spoiled} (the last: ${reason})`, "#spoiled");
}

async function run(): Promise<void> {
  running?.stop();
  const loop = (running = new TrialLoop({ source, stimulus, onSpoiled }));
  loop.signal.addEventListener("abort", () => {
    say("Stopped.");
  });
  say("Relax for ten seconds…");
  const rest = await loop.rest();
  if (!rest) return; // It was stopped.

  const options = { sampleRate: source.info.sampleRate, frequencies };
  const selector = await decoder.fitSelector(options, null, { rest });
  if (!loop.signal.aborted) say("Look at a button.");
  for await (const { state, label, confidence } of loop.select(selector)) {
    if (state === "selected") say(`${elements[label]?.textContent ?? ""} (${confidence.toFixed(2)})`);
  }
  selector.free();
}

document.querySelector("#start")?.addEventListener("click", () => void run());
document.querySelector("#stop")?.addEventListener("click", () => running?.stop());
say("Ready.");
