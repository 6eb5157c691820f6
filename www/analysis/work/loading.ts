// From files and the user's corrections to trials. This runs in a worker.

import {
  type CutEpochs,
  cutEpochs,
  describeSession,
  type Epochs,
  type FileHints,
  openFiles,
  type Recording,
  samplesIn,
  SsvepError,
  writeEpochs,
} from "ssvep-wasm";
import { isProfile, readProfile } from "../../profiles/file.js";
import { calibrationOf } from "../../profiles/profile.js";

/** One recording: a single file, or a header and the files that it needs. */
export type FileSet = readonly [File, ...File[]];

/** All that it takes to make the same trials again. */
export interface Recipe {
  files: FileSet;
  hints: FileHints;
  /** For a continuous recording: what its event labels stand for. */
  stimuli: { frequencies: Record<string, number>; phases: Record<string, number> };
  longestWindow: number;
  /** The mains frequency, if the user has given it. */
  notch: number | undefined;
  /** The `ids` of the trials that the user has left out. */
  leftOut: ReadonlySet<number>;
}

export interface Person extends Epochs {
  latency: number;
  simulated: boolean;
  /** Each trial's first sample in a continuous recording, or else its index. Both outlast a new cut. */
  ids: number[];
  /** Each trial's number on the page, from 1. Trials that are left out keep theirs. */
  numbers: number[];
}

export type Loaded =
  | { kind: "hints"; hints: FileHints }
  | { kind: "epochs"; person: Person }
  | { kind: "recording"; recording: Recording; cut: () => Person };

const USUAL_LATENCY = 0.14;
/** Allowed for until a file's own latency is known, in seconds. */
const LONGEST_LATENCY = 1;
/** Seconds kept after the window, for rounding and for methods that read past it in calibration. */
const MARGIN = 0.05;
/** Bytes that are enough to tell a profile by. */
const PROFILE_START = 256;

/** Keeps all of each stored epoch if `whole`, and otherwise only what the windows can reach. */
export async function load(recipe: Recipe, whole = false): Promise<Loaded> {
  const { hints, longestWindow } = recipe;
  const { files, simulated } = await unwrapProfile(recipe.files);
  const seconds = whole ? undefined : (hints.latency ?? LONGEST_LATENCY) + longestWindow + MARGIN;
  const contents = await openFiles(files, { ...hints, seconds });
  if (contents.kind === "hints") return contents;
  const personOf = (epochs: Epochs, ids = [...epochs.labels.keys()]): Person => ({
    ...epochs,
    latency: epochs.latency ?? hints.latency ?? USUAL_LATENCY,
    simulated,
    ids,
    numbers: ids.map((_, index) => index + 1),
  });
  if (contents.kind === "epochs") return { kind: "epochs", person: personOf(contents.epochs) };
  const { recording } = contents;
  // A recorded session's events say what flickered, and for how long.
  const { frequencies, phases, ...session } = describeSession(recording);
  const stimuli =
    Object.keys(recipe.stimuli.frequencies).length > 0 ? recipe.stimuli : { frequencies, phases };
  const cut = (): Person => {
    const epochs = cutTrials(recording, { ...recipe, stimuli });
    const person = { ...personOf(epochs, epochs.starts), simulated: session.simulated };
    if (session.seconds !== undefined && person.latency + longestWindow > session.seconds + MARGIN)
      person.warnings.push(
        `the trials lasted ${session.seconds} s, so the longest window runs past their end`,
      );
    return person;
  };
  return { kind: "recording", recording, cut };
}

/** Trials that cover the longest window, and the margin too unless that would cost one of them. */
function cutTrials(recording: Recording, { hints, stimuli, longestWindow }: Recipe): CutEpochs {
  const { sampleRate } = recording;
  const cut = (...parts: number[]): CutEpochs => {
    // The decoder rounds the latency and the window to samples one by one.
    const samples = parts.reduce((sum, seconds) => sum + samplesIn(seconds, sampleRate), 0);
    return cutEpochs(recording, { ...stimuli, seconds: samples / sampleRate, blockCount: hints.blockCount });
  };
  const latency = hints.latency ?? USUAL_LATENCY;
  const exact = cut(latency, longestWindow);
  try {
    const longer = cut(latency, longestWindow, MARGIN);
    return longer.shape[0] === exact.shape[0] ? longer : exact;
  } catch {
    return exact;
  }
}

export async function loadEeg(recipe: Recipe, whole = false): Promise<Exclude<Loaded, { kind: "hints" }>> {
  const loaded = await load(recipe, whole);
  if (loaded.kind === "hints") throw new SsvepError("unknown-format", "this file holds no EEG");
  return loaded;
}

/** Every trial, including those that the user has left out. */
export async function loadAllTrials(recipe: Recipe, whole = false): Promise<Person> {
  const loaded = await loadEeg(recipe, whole);
  return loaded.kind === "epochs" ? loaded.person : loaded.cut();
}

export function without(leftOut: ReadonlySet<number>, person: Person): Person {
  const kept = person.ids.flatMap((id, index) => (leftOut.has(id) ? [] : [index]));
  if (kept.length === person.ids.length) return person;
  if (kept.length === 0) throw new SsvepError("too-few-trials", "every trial is left out; put some back");
  const [, channels, samples] = person.shape;
  const size = channels * samples;
  const data = new Float64Array(kept.length * size);
  for (const [place, index] of kept.entries())
    data.set(person.data.subarray(index * size, (index + 1) * size), place * size);
  const keep = (values: number[]): number[] => kept.flatMap((index) => values[index] ?? []);
  return {
    ...person,
    data,
    shape: [kept.length, channels, samples],
    labels: keep(person.labels),
    blocks: keep(person.blocks),
    ids: keep(person.ids),
    numbers: keep(person.numbers),
  };
}

/** A speller's profile becomes an archive of epochs, so that the same corrections apply to it. */
async function unwrapProfile(files: FileSet): Promise<{ files: FileSet; simulated: boolean }> {
  const [file] = files;
  const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());
  if (!isProfile(await bytesOf(file.slice(0, PROFILE_START)))) return { files, simulated: false };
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
  return { files: [new File([archive], "profile.npz")], simulated: montage.simulated };
}
