import { connect, DecoderWorker, type Source } from "ssvep-wasm/browser";
import { init, type Method, methods } from "ssvep-wasm/decode";
import { decodeLive } from "./session.js";
import { element, RunView, showStatus } from "./view.js";

const sender = element("url", HTMLInputElement);
const method = element("method", HTMLSelectElement);
let running = new AbortController();

/** Where `npm start` has its simulated amplifier. */
const ownAmplifier = `${location.origin.replace(/^http/, "ws")}/amplifier?content=epochs`;

async function open(signal: AbortSignal): Promise<Source> {
  const url = sender.value.trim();
  if (url === "") return connect({ kind: "simulator", content: "epochs" }, { signal });
  try {
    return await connect({ kind: "websocket", url }, { signal });
  } catch (error) {
    if (url !== ownAmplifier || signal.aborted) throw error;
    // A static host has no amplifier.
    sender.value = "";
    return open(signal);
  }
}

async function run(signal: AbortSignal): Promise<void> {
  const settings = {
    method: method.value as Method,
    window: element("window", HTMLInputElement).valueAsNumber,
    trialsPerTarget: element("trials", HTMLInputElement).valueAsNumber,
  };
  showStatus("Connecting");
  const source = await open(signal);
  const decoder = new DecoderWorker();
  signal.addEventListener("abort", () => {
    decoder.close();
    void source.close();
  });
  source.on("state", (state) => {
    if (state === "reconnecting") showStatus("The connection dropped. Reconnecting…", { failed: true });
  });

  const view = new RunView(source.info, settings.window);
  for await (const step of decodeLive(source, decoder, settings)) view.show(step);
}

function stop(status: string, failed = false): void {
  running.abort();
  element("progress", HTMLElement).hidden = true;
  showStatus(status, { failed });
}

function fail(error: unknown): void {
  stop(`Stopped: ${error instanceof Error ? error.message : String(error)}`, true);
}

async function restart(): Promise<void> {
  running.abort();
  const { signal } = (running = new AbortController());
  try {
    await run(signal);
    if (!signal.aborted) stop("The stream has ended");
  } catch (error) {
    if (!signal.aborted) fail(error);
  }
}

element("settings", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  void restart();
});
element("stop", HTMLButtonElement).addEventListener("click", () => {
  stop("Stopped");
});

init()
  .then(() => {
    const usable = methods().filter(({ otherPeople }) => otherPeople === 0);
    method.append(...usable.map(({ name }) => new Option(name, name, false, name === "etrca")));
    sender.value = ownAmplifier;
    return restart();
  })
  .catch(fail);
