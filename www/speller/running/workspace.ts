// Moving between the steps, and the one button that starts and stops the flicker.

import { DecoderWorker } from "ssvep-wasm/browser";
import { button, find, setText } from "../../ui/dom.js";
import { Calibration } from "../decoding/calibration.js";
import { Keyboard } from "../keys/keyboard.js";
import { adaptLayout } from "../keys/layouts.js";
import { languageOf } from "../language/languages.js";
import { t } from "../language/translate.js";
import { showStatus } from "../notices.js";
import { yieldToCarer } from "./carer.js";
import { setUpResuming } from "./resume.js";
import { Runner } from "./runner.js";
import type { Sources } from "../signal/sources.js";
import { Spelling } from "../typing/spelling.js";
import type { State, Step, Store } from "../state.js";
import type { Task } from "../task.js";
import { keepScreenAwake } from "./wake-lock.js";

/** Seconds in which to read the result of a calibration or a copied phrase, before typing starts by itself. */
const READING_TIME = 15;

function setUpSteps(store: Store): void {
  const tabs = [...find("steps").querySelectorAll("button")];
  const shortcuts = new Map<HTMLButtonElement, Step>([
    [button("to-calibration"), "calibrate"],
    [button("skip-calibration"), "spell"],
    [button("to-spelling"), "spell"],
  ]);
  for (const tab of tabs) {
    tab.onclick = () => {
      store.update({ step: tab.dataset.step as Step });
    };
  }
  for (const [shortcut, step] of shortcuts) {
    shortcut.onclick = () => {
      store.update({ step, skipsCues: shortcut === button("skip-calibration") });
      button("run").focus();
    };
  }

  store.watch(
    ({ step, source }) => [step, source],
    ({ step, source }) => {
      find("connect").hidden = step !== "connect";
      find("workspace").hidden = step === "connect";
      for (const part of document.querySelectorAll<HTMLElement>("[data-in]"))
        part.hidden = part.dataset.in !== step;
      for (const tab of tabs) tab.ariaCurrent = tab.dataset.step === step ? "step" : null;
      for (const id of ["start-typing", "to-calibration", "skip-calibration"]) button(id).disabled = !source;
    },
  );
}

/** Waits so long with the screen awake, and tells whether that passed without a click or a key. */
function nobodyIntervenes(seconds: number): Promise<boolean> {
  const signal = AbortSignal.timeout(1000 * seconds);
  keepScreenAwake(signal);
  return new Promise((resolve) => {
    const settle = (): void => {
      resolve(signal.aborted);
    };
    signal.addEventListener("abort", settle);
    for (const name of ["pointerdown", "keydown", "click"])
      addEventListener(name, settle, { capture: true, signal });
  });
}

export function setUpWorkspace(store: Store, sources: Sources): void {
  setUpSteps(store);
  let latestRun = Promise.resolve(false);
  setUpResuming(store, sources, () => spell({ mode: "free" }));
  yieldToCarer(store, {
    async stop() {
      runner.stop();
      await latestRun;
    },
    start: run,
  });
  const decoder = new DecoderWorker();
  const keyboard = new Keyboard(store);
  const runner = new Runner(store, keyboard, decoder);
  const [calibration, spelling] = [new Calibration(store, decoder), new Spelling(store, keyboard)];
  const task = (): Task => (store.state.step === "calibrate" ? calibration : spelling);

  const start = button("run");
  async function run(): Promise<void> {
    const { profile, running } = store.state;
    if (running) return;
    const layout = adaptLayout(profile.layout, languageOf(profile.settings));
    if (layout !== profile.layout) store.revise({ layout });
    if (!(await (latestRun = runner.run(task())))) return;
    const hasCalibrated = store.state.step === "calibrate";
    const next = hasCalibrated
      ? t("Spelling starts in {seconds} s.", { seconds: READING_TIME })
      : t("Free typing starts in {seconds} s.", { seconds: READING_TIME });
    showStatus(`${next} ${t("Click or press any key to stay here.")}`, "good");
    // On an upright screen the result is below the keys, and its reader may be unable to scroll.
    find(hasCalibrated ? "assessment" : "copy-tools").scrollIntoView({ block: "center" });
    const undisturbed = await nobodyIntervenes(READING_TIME);
    if (store.state.running) return;
    if (undisturbed) await spell(hasCalibrated ? { skipsCues: false } : { mode: "free" });
    else showStatus(task().hint);
  }
  function spell(change: Partial<State>): Promise<void> {
    store.update({ step: "spell", ...change });
    start.focus();
    return run();
  }
  button("start-typing").onclick = () => spell({ skipsCues: false });
  start.onclick = async () => {
    if (store.state.running) runner.stop();
    else await run();
  };
  store.show(
    ({ running, source }) => [running, source, source?.state, task().startLabel, task().hint],
    ({ running, source }) => {
      const live = source !== undefined && !["ended", "failed"].includes(source.state);
      setText(start, t(running ? task().stopLabel : task().startLabel));
      start.classList.toggle("primary", !running && task().startLabel !== "Add a block");
      start.disabled = !running && !live;
      if (!running) showStatus(live ? task().hint : t("Connect an amplifier or the simulator first."));
    },
  );
}
