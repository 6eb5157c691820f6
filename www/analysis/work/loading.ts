// From a file and the user's corrections to trials. This runs in a worker.

import {
  cutEpochs,
  type Epochs,
  type FileHints,
  openBlob,
  type Recording,
  SsvepError,
  writeEpochs,
} from "ssvep-wasm";
import { isProfile, readProfile } from "../../profiles/file.js";
import { calibrationOf } from "../../profiles/profile.js";

/** All that it takes to make the same trials again. */
export interface Recipe {
  file: File;
  hints: FileHints;
  /** For a continuous recording: what its event labels stand for. */
  stimuli: { frequencies: Record<string, number>; phases: Record<string, number> };
  longestWindow: number;
}

export interface Person extends Epochs {
  latency: number;
  simulated: boolean;
}

export type Loaded =
  | { kind: "hints"; hints: FileHints }
  | { kind: "epochs"; person: Person }
  | { kind: "recording"; recording: Recording; cut: () => Person };

const USUAL_LATENCY = 0.14;
/** Allowed for until a file's own latency is known, in seconds. */
const LONGEST_LATENCY = 1;
/** Seconds kept after the window, for rounding and for methods that shift trials. */
const MARGIN = 0.05;
/** Bytes that are enough to tell a profile by. */
const PROFILE_START = 256;

/** Keeps all of each stored epoch if `whole`, and otherwise only what the windows can reach. */
export async function load({ file, hints, stimuli, longestWindow }: Recipe, whole = false): Promise<Loaded> {
  const { blob, simulated } = await unwrapProfile(file);
  const seconds = whole ? undefined : (hints.latency ?? LONGEST_LATENCY) + longestWindow + MARGIN;
  const contents = await openBlob(blob, { ...hints, seconds });
  if (contents.kind === "hints") return contents;
  if (contents.kind === "epochs") {
    const { epochs } = contents;
    return { kind: "epochs", person: { ...epochs, latency: epochs.latency ?? USUAL_LATENCY, simulated } };
  }
  const { recording } = contents;
  const latency = hints.latency ?? USUAL_LATENCY;
  // The decoder rounds the latency and the window to samples one by one.
  const samples =
    Math.round(latency * recording.sampleRate) + Math.round(longestWindow * recording.sampleRate);
  const options = { ...stimuli, seconds: samples / recording.sampleRate, blockCount: hints.blockCount };
  return {
    kind: "recording",
    recording,
    cut: () => ({ ...cutEpochs(recording, options), latency, simulated }),
  };
}

export async function loadPerson(recipe: Recipe, whole = false): Promise<Person> {
  const loaded = await load(recipe, whole);
  if (loaded.kind === "hints") throw new SsvepError("unknown-format", "this file holds no EEG");
  return loaded.kind === "epochs" ? loaded.person : loaded.cut();
}

/** A speller's profile becomes an archive of epochs, so that the same corrections apply to it. */
async function unwrapProfile(file: File): Promise<{ blob: Blob; simulated: boolean }> {
  const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());
  if (!isProfile(await bytesOf(file.slice(0, PROFILE_START)))) return { blob: file, simulated: false };
  const profile = readProfile(await bytesOf(file));
  const { layout, montage, settings } = profile;
  const calibration = calibrationOf(profile);
  if (!calibration || !montage)
    throw new SsvepError(
      "too-few-trials",
      "this profile has no finished block; calibrate in the speller first",
    );
  const archive = writeEpochs({
    ...calibration,
    sampleRate: montage.sampleRate,
    channels: montage.channels,
    frequencies: layout.keys.map((key) => key.frequency),
    phases: layout.keys.map((key) => key.phase),
    names: layout.keys.map((key) => key.label),
    latency: settings.latency,
  });
  return { blob: new Blob([archive]), simulated: montage.simulated };
}
