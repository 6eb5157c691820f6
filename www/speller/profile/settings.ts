// The settings dialog, and the two sliders that work while the keys flicker.

import { methods } from "ssvep-wasm/decode";
import { PREDICTIONS, preferencesOf, type Settings } from "../../profiles/index.js";
import { button, find, input, select, setText } from "../../ui/dom.js";
import { percent } from "../phrases.js";
import { fitsAlike } from "../decoding/fitting.js";
import { DEFAULT_SETTINGS } from "./keeping.js";
import type { Store } from "../state.js";

function setUpDialog(store: Store): void {
  const usable = methods().filter(({ canSelect }) => canSelect);
  select("method").append(...usable.map(({ name }) => new Option(name)));

  button("open-settings").onclick = () => {
    const { settings, trials } = store.state.profile;
    input("pause").valueAsNumber = settings.pause;
    input("window").valueAsNumber = settings.window;
    input("window").disabled = trials.length > 0;
    input("confidence").value = (100 * settings.confidence).toFixed(1);
    select("method").value = settings.method;
    select("notch").value = String(settings.notch);
    input("idle").checked = settings.idle;
    const { maxWindow, pauseAfter, prediction } = preferencesOf(settings);
    input("max-window").valueAsNumber = maxWindow;
    input("pause-after").valueAsNumber = pauseAfter;
    select("prediction").value = prediction;
    input("new-rest").checked = input("forget-words").checked = false;
    find("settings", HTMLDialogElement).showModal();
  };

  find("settings-form").onsubmit = () => {
    const { profile } = store.state;
    const settings: Settings = {
      ...profile.settings,
      pause: input("pause").valueAsNumber,
      window: input("window").valueAsNumber,
      confidence: input("confidence").valueAsNumber / 100,
      method: usable[select("method").selectedIndex]?.name ?? DEFAULT_SETTINGS.method,
      notch: Number(select("notch").value),
      idle: input("idle").checked,
      maxWindow: input("max-window").valueAsNumber,
      pauseAfter: input("pause-after").valueAsNumber,
      prediction: PREDICTIONS.find((name) => name === select("prediction").value),
    };
    const rest = input("new-rest").checked ? undefined : profile.rest;
    store.revise({
      settings,
      rest,
      model: fitsAlike(profile, { ...profile, settings, rest }) ? profile.model : undefined,
      typing: input("forget-words").checked ? { ...profile.typing, earlier: [] } : profile.typing,
    });
  };
}

export function setContrast(store: Store, contrast: number): void {
  store.revise({ settings: { ...store.state.profile.settings, contrast } });
}

function setUpSliders(store: Store): void {
  const [contrast, noise] = [input("contrast"), input("noise")];
  contrast.oninput = () => {
    setContrast(store, contrast.valueAsNumber);
  };
  store.watch(
    ({ profile }) => [profile.settings.contrast],
    ({ profile: { settings } }) => {
      contrast.valueAsNumber = settings.contrast;
      setText(find("contrast-value"), percent(settings.contrast));
    },
  );

  // Until the slider is moved, a simulator behind a socket keeps the noise that its address asks for.
  let level: number | undefined;
  noise.oninput = () => {
    level = noise.valueAsNumber;
    setText(find("noise-value"), `${level.toFixed(1)}×`);
    store.state.source?.configure({ noise: level });
  };
  store.watch(
    ({ source }) => [source],
    ({ source }) => {
      find("noise-option").hidden = !source?.info.simulated;
      if (source?.info.simulated && level !== undefined) source.configure({ noise: level });
    },
  );
}

export function setUpSettings(store: Store): void {
  setUpDialog(store);
  setUpSliders(store);
}
