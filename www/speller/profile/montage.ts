// Whether a profile's EEG and the live EEG can be compared.

import type { Source } from "ssvep-wasm/browser";
import { isTrained, type Montage, type Profile } from "../../profiles/index.js";
import { freshProfile } from "./keeping.js";
import { t } from "../language/translate.js";
import { dismiss, notify } from "../notices.js";
import type { State, Store } from "../state.js";

function montageOf({ info, picked }: Source): Montage {
  return { sampleRate: info.sampleRate, channels: picked, simulated: info.simulated };
}

function describe({ sampleRate, channels, simulated }: Montage): string {
  const values = { channels: channels.join(", "), sampleRate };
  return simulated
    ? t("simulated {channels} at {sampleRate} Hz", values)
    : t("{channels} at {sampleRate} Hz", values);
}

function fits({ montage }: Profile, source: Source): boolean {
  return montage !== undefined && describe(montage) === describe(montageOf(source));
}

/** Says so, and returns true, if the profile was calibrated on other EEG than the source's. */
export function warnOfMisfit(store: Store): boolean {
  const { profile, source } = store.state;
  if (!source || !profile.montage || !isTrained(profile) || fits(profile, source)) {
    dismiss("misfit");
    return false;
  }
  const [then = "", now = ""] = [profile.montage, montageOf(source)].map(describe);
  notify(
    "misfit",
    t('"{name}" does not fit: it was calibrated on {then}, and this is {now}.', {
      name: profile.name,
      then,
      now,
    }),
    {
      label: t("Start a new profile"),
      run: () => {
        store.update({ profile: freshProfile(store.state.profile) });
      },
    },
  );
  return true;
}

export function watchMontage(store: Store): void {
  const restoreChannels = ({ profile: { montage }, source }: State): void => {
    if (!source || !montage?.channels.every((name) => source.info.channels.includes(name))) return;
    source.pick(montage.channels);
    store.update();
  };
  store.watch(({ profile, source }) => [profile.id, source], restoreChannels);
  store.watch(
    ({ profile, source }) => [profile.id, source?.picked],
    () => warnOfMisfit(store),
  );
}
