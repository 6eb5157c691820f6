import { connect, DecoderWorker, type Source, type SourceOptions } from "ssvep-wasm/browser";
import { init, methods } from "ssvep-wasm/decode";
import { carry } from "../ui/carried-source.js";
import { find } from "../ui/dom.js";
import { serverAmplifier, sourceChooser } from "../ui/source-chooser.js";
import { offerDisplayTest } from "./display-test.js";
import { decodeLive } from "./epoch-decoding.js";
import { RunView } from "./epoch-view.js";
import { offerFlickerTest } from "./flicker-test.js";
import { watchSignal } from "./signal.js";
import { messageOf, showStatus, type Tone } from "./status.js";

const sender = find("url", HTMLInputElement);
const method = find("method", HTMLSelectElement);
const chooser = find("chooser", HTMLDetailsElement);
/** On a narrow screen the sources lie above everything else, so they fold away. */
const narrow = matchMedia("(width < 62rem)");
/** The live source that is being checked, which the speller can go on with. */
let checked: SourceOptions | undefined;
let running = new AbortController();
/** Settles once the last source has given up its device. */
let released = Promise.resolve();

function showView(content: Source["info"]["content"]): void {
  find("welcome").hidden = true;
  find("epochs").hidden = content !== "epochs";
  find("samples").hidden = content !== "samples";
  foldChooser();
}

async function decodeEpochs(source: Source, signal: AbortSignal): Promise<void> {
  const settings = {
    method: methods().find(({ name }) => name === method.value)?.name,
    window: find("window", HTMLInputElement).valueAsNumber,
    trialsPerTarget: find("trials", HTMLInputElement).valueAsNumber,
  };
  const decoder = new DecoderWorker();
  signal.addEventListener("abort", () => {
    decoder.close();
  });
  source.on("state", (state) => {
    if (state === "reconnecting") showStatus("The connection dropped. Reconnecting…", "bad");
  });
  const view = new RunView(source.info, settings.window);
  for await (const step of decodeLive(source, decoder, settings)) view.show(step);
}

/** A Cyton's photodiode is on a pin. Older firmware cannot send those, so they are not read unasked. */
function offerPins(options: SourceOptions): void {
  const isCyton =
    options.kind === "serial" && (options.device === "cyton" || options.device === "cyton-daisy");
  const button = find("use-pins");
  button.hidden = !isCyton || options.pins !== undefined;
  if (isCyton) button.onclick = () => open({ ...options, pins: "analog" });
}

function offerSpeller(options: SourceOptions | undefined): void {
  checked = options;
  find("to-speller").hidden = !options;
}

async function run(options: SourceOptions, signal: AbortSignal): Promise<void> {
  await released;
  const source = await connect(options.kind === "serial" ? { ...options, reconnect: true } : options, {
    signal,
  });
  signal.addEventListener("abort", () => {
    released = source.close();
  });
  showView(source.info.content);
  find("simulated").hidden = !source.info.simulated;
  if (source.info.content === "epochs") {
    sender.value = options.kind === "websocket" ? options.url : "";
    return decodeEpochs(source, signal);
  }
  // A recording cannot answer what is shown now.
  find("tests").hidden = options.kind === "replay";
  if (options.kind !== "replay") {
    offerFlickerTest(source, signal);
    offerDisplayTest(source, signal);
    offerPins(options);
    offerSpeller(options);
  }
  return watchSignal(source, signal);
}

function stop(status: string, tone?: Tone): void {
  running.abort();
  offerSpeller(undefined);
  find("progress").hidden = find("stop").hidden = true;
  showStatus(status, tone);
}

async function open(options: SourceOptions | File[]): Promise<void> {
  running.abort();
  offerSpeller(undefined);
  const { signal } = (running = new AbortController());
  find("stop").hidden = false;
  showStatus("Connecting");
  try {
    // The readers are a large download, which only those who open a file should pay for.
    if (Array.isArray(options)) options = await (await import("./recording.js")).replayOf(options);
    await run(options, signal);
    if (!signal.aborted) stop("The stream has ended");
  } catch (thrown) {
    if (signal.aborted) return;
    stop(`Stopped: ${messageOf(thrown)}`, "bad");
    chooser.open = true;
  }
}

function openSender(): void {
  const url = sender.value.trim();
  void open(url ? { kind: "websocket", url } : { kind: "simulator", content: "epochs" });
}

function openSimulatedEpochs(): void {
  const amplifier = serverAmplifier();
  sender.value = amplifier ? `${amplifier}?content=epochs` : "";
  openSender();
}

function foldChooser(): void {
  chooser.open = !narrow.matches || !find("welcome").hidden;
}

try {
  await init();
  const usable = methods().filter(({ otherPeople }) => otherPeople === 0);
  method.append(...usable.map(({ name }) => new Option(name, name, false, name === "etrca")));
  const choose = (options: SourceOptions | File[]): void => void open(options);
  find("sources").prepend(...sourceChooser(choose, "No amplifier? Try the checks on a simulated person."));
  const picker = find("recording", HTMLInputElement);
  find("use-recording").onclick = () => {
    picker.click();
  };
  picker.onchange = () => {
    if (picker.files?.length) choose([...picker.files]);
    picker.value = "";
  };
  find("use-epochs").onclick = openSimulatedEpochs;
  find("settings").onsubmit = (event) => {
    event.preventDefault();
    openSender();
  };
  find("stop").onclick = () => {
    stop("Stopped");
  };
  for (const link of document.querySelectorAll('a[href="../"]'))
    link.addEventListener("click", () => {
      if (checked) carry(checked);
    });
  narrow.onchange = foldChooser;
} catch (thrown) {
  stop(`Stopped: ${messageOf(thrown)}`, "bad");
}
