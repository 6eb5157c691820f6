import { connect, createStimulus, DecoderWorker, TrialLoop } from "ssvep-wasm/browser";

const elements = [...document.querySelectorAll<HTMLElement>(".target")];
const frequencies = [8.2, 11.8, 13.2, 14.6];
const say = (text: string): void => document.querySelector("output")?.replaceChildren(text);

// For real EEG: { kind: "serial", device: "cyton" } from a click, or { kind: "websocket", url }.
const source = await connect({ kind: "simulator" });
const stimulus = await createStimulus({ elements, frequencies });
const decoder = new DecoderWorker();
let running: TrialLoop | undefined;

async function run(): Promise<void> {
  running?.stop();
  const loop = (running = new TrialLoop({ source, stimulus }));
  say("Relax for ten seconds…");
  const rest = await loop.rest();
  if (!rest) return; // Escape was pressed.

  const options = { sampleRate: source.info.sampleRate, frequencies };
  const selector = await decoder.fitSelector(options, null, { rest });
  say("Look at a button.");
  for await (const { state, label, confidence } of loop.select(selector)) {
    if (state === "selected") say(`${elements[label]?.textContent ?? ""} (${confidence.toFixed(2)})`);
  }
  selector.free();
}

document.querySelector("#start")?.addEventListener("click", () => void run());
say("Ready.");
