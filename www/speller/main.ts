import { init } from "ssvep-wasm/decode";
import { find } from "../ui/dom.js";
import { setUpChannels } from "./signal/channels.js";
import { watchElectrodes } from "./signal/electrodes.js";
import { keepSaving, latestProfile } from "./profile/keeping.js";
import { setUpLayouts } from "./profile/layout-dialog.js";
import { watchMontage } from "./profile/montage.js";
import { report } from "./notices.js";
import { setUpProfiles } from "./profile/profiles-dialog.js";
import { setUpRecording } from "./signal/recording.js";
import { setUpSettings } from "./profile/settings.js";
import { setUpSources } from "./signal/sources.js";
import { Store } from "./state.js";
import { setUpText } from "./typing/text-view.js";
import { setUpWorkspace } from "./running/workspace.js";

try {
  await init();
  const profile = await latestProfile();
  const store = new Store({
    step: "connect",
    profile,
    source: undefined,
    mode: "free",
    skipsCues: false,
    running: false,
  });
  keepSaving(store);
  watchMontage(store);
  const connectTo = setUpSources(store);
  setUpChannels(store);
  watchElectrodes(store);
  setUpWorkspace(store);
  setUpText(store);
  setUpLayouts(store);
  setUpSettings(store);
  setUpProfiles(store);
  setUpRecording(store, connectTo);
  for (const closer of document.querySelectorAll("[data-close]"))
    closer.addEventListener("click", () => closer.closest("dialog")?.close());
} catch (thrown) {
  report(thrown);
}
find("app").inert = false;
