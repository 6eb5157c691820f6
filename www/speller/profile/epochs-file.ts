// A profile's calibration as a NumPy archive. It needs the readers, so import it only when it is wanted.

import { init, writeEpochs } from "ssvep-wasm";
import { calibrationOf, optionsOf, type Profile } from "../../profiles/index.js";

export async function epochsFileOf(profile: Profile): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const trials = calibrationOf(profile, profile.trials.length);
  const options = optionsOf(profile);
  if (!trials || !options) return undefined;
  await init();
  const { sampleRate, frequencies, phases, latency } = options;
  const channels = profile.montage?.channels;
  const names = profile.layout.keys.map((key) => key.label);
  return writeEpochs({ ...trials, sampleRate, frequencies, phases, latency, channels, names });
}
