import { init } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import { sourceChooser } from "../ui/source-chooser.js";
import { preferredLanguage } from "./language/languages.js";
import { translatable, translateInto } from "./language/translate.js";
import { report } from "./notices.js";
import { workOffline } from "./offline.js";
import { keepSaving, latestProfile } from "./profile/keeping.js";
import { setUpLanguage } from "./profile/language.js";
import { setUpLayouts } from "./profile/layout-dialog.js";
import { watchMontage } from "./profile/montage.js";
import { setUpProfiles } from "./profile/profiles-dialog.js";
import { setUpSettings } from "./profile/settings.js";
import { setUpScreen } from "./running/carer.js";
import { setUpWorkspace } from "./running/workspace.js";
import { setUpChannels } from "./signal/channels.js";
import { watchElectrodes } from "./signal/electrodes.js";
import { setUpRecording } from "./signal/recording.js";
import { Sources } from "./signal/sources.js";
import { Store } from "./state.js";
import { setUpPhraseBoard } from "./typing/phrase-board.js";
import { setUpText } from "./typing/text-view.js";
import { setUpCall } from "./voice/call.js";

const SIMULATOR_HINT = translatable("No amplifier? A simulated person looks at whichever key you point at.");

try {
  await init();
  // A new profile's name and sample phrase are in this language.
  translateInto(preferredLanguage());
  const profile = await latestProfile();
  const store = new Store({
    step: "connect",
    profile,
    source: undefined,
    mode: "free",
    skipsCues: false,
    running: false,
    agreed: undefined,
    calling: false,
  });
  find("sources").prepend(...sourceChooser((options) => void sources.open(options), SIMULATOR_HINT));
  setUpLanguage(store);
  keepSaving(store);
  watchMontage(store);
  const sources = new Sources(store);
  setUpChannels(store);
  watchElectrodes(store);
  setUpScreen(store);
  setUpWorkspace(store, sources);
  setUpText(store);
  setUpPhraseBoard(store);
  setUpCall(store);
  setUpLayouts(store);
  setUpSettings(store);
  setUpProfiles(store);
  setUpRecording(store, sources);
  for (const closer of document.querySelectorAll("[data-close]"))
    closer.addEventListener("click", () => closer.closest("dialog")?.close());
} catch (thrown) {
  report(thrown);
}
find("app").inert = false;
// A browser that refuses, as in a private window, leaves the page working for as long as it is online.
workOffline().catch(() => undefined);
