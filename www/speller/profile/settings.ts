// The settings dialog, and the controls that work while the keys flicker.

import { fitsAlike } from "ssvep-wasm/browser";
import { methods } from "ssvep-wasm/decode";
import { PREDICTIONS, preferencesOf, type Settings } from "../../profiles/index.js";
import { button, find, input, select, setText } from "../../ui/dom.js";
import { languageOf } from "../language/languages.js";
import { t } from "../language/translate.js";
import { gentlerOf, permittedFlicker, warn } from "../safety/consent.js";
import { speak, voicesFor } from "../voice/speech.js";
import { percent } from "../phrases.js";
import { DEFAULT_SETTINGS } from "./keeping.js";
import type { Flicker, Store } from "../state.js";

function listVoices(settings: Settings): void {
  const voices = voicesFor(languageOf(settings).code).map(
    ({ name, voiceURI, localService }) =>
      new Option(
        localService ? name : t("{name} (online)", { name }),
        voiceURI,
        false,
        voiceURI === settings.voice,
      ),
  );
  select("voice").replaceChildren(new Option(t("Automatic"), ""), ...voices);
}

function setUpDialog(store: Store): void {
  const voice = (): string | undefined => select("voice").value || undefined;
  select("voice").onchange = () => {
    speak(t("This is my voice."), { ...store.state.profile.settings, voice: voice() });
  };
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
    input("large-keys").checked = settings.largeKeys ?? false;
    listVoices(settings);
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
      largeKeys: input("large-keys").checked,
      voice: voice(),
    };
    const rest = input("new-rest").checked ? undefined : profile.rest;
    store.revise({
      settings,
      rest,
      model: fitsAlike(profile, { ...profile, settings, rest }) ? profile.model : undefined,
      typing: input("forget-words").checked ? { ...profile.typing, earlier: [], said: [] } : profile.typing,
    });
  };
}

/** The controls show what is permitted. Asking for more than was agreed to brings the warning back. */
function setUpFlicker(store: Store): void {
  const [contrast, look] = [input("contrast"), select("look")];
  const chosen = (): Flicker => ({
    look: look.value === "strong" ? "strong" : "gentle",
    contrast: contrast.valueAsNumber,
  });
  const isPermitted = (flicker: Flicker): boolean => {
    const permitted = gentlerOf(flicker, store.state.agreed ?? flicker);
    return permitted.look === flicker.look && permitted.contrast === flicker.contrast;
  };
  const render = (): void => {
    const flicker = permittedFlicker(store.state);
    look.value = flicker.look;
    contrast.valueAsNumber = flicker.contrast;
    setText(find("contrast-value"), percent(flicker.contrast));
  };
  contrast.oninput = () => {
    setText(find("contrast-value"), percent(contrast.valueAsNumber));
    if (isPermitted(chosen())) store.configure(chosen());
  };
  contrast.onchange = look.onchange = async () => {
    if (isPermitted(chosen())) store.configure(chosen());
    else await warn(store, chosen());
    render();
  };
  store.watch(({ profile, agreed }) => [profile.settings, agreed], render);
}

function setUpNoise(store: Store): void {
  const noise = input("noise");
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
  setUpFlicker(store);
  setUpNoise(store);
}
