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
import { calibrationOf, finishedBlocks } from "../../profiles/profile.js";
import { amongAll, type Person, sparseBlocks, withoutTargets } from "./person.js";
import { readSession, type Session } from "./session.js";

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

export type Loaded =
  | { kind: "hints"; hints: FileHints }
  | { kind: "epochs"; person: Person }
  | { kind: "recording"; recording: Recording; session: Session | undefined; cut: () => Person };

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
  // The readers know no target without a frequency, which is one to leave out.
  const given = hints.frequencies && Array.from(hints.frequencies);
  const contents = await openFiles(files, { ...hints, frequencies: given?.map((hz) => hz || 1), seconds });
  if (contents.kind === "hints") return contents;
  const personOf = (epochs: Epochs, ids = [...epochs.labels.keys()]): Person => ({
    ...epochs,
    latency: epochs.latency ?? hints.latency ?? USUAL_LATENCY,
    statesLatency: epochs.latency !== undefined,
    simulated,
    ids,
    numbers: ids.map((_, index) => index + 1),
  });
  if (contents.kind === "epochs") {
    const person = withoutTargets(personOf(contents.epochs), (target) => given?.[target] === 0);
    return { kind: "epochs", person };
  }
  const { recording } = contents;
  // A recorded session's events say what flickered, and for how long.
  const { frequencies, phases, ...facts } = describeSession(recording);
  const session = await readSession(files[0], recording);
  const stimuli =
    Object.keys(recipe.stimuli.frequencies).length > 0 ? recipe.stimuli : { frequencies, phases };
  const cut = (): Person => {
    if (session && Object.keys(stimuli.frequencies).length === 0)
      throw new SsvepError(
        "too-few-trials",
        "this session has no calibration trials, so no method can be evaluated on it",
      );
    const epochs = cutTrials(recording, { ...recipe, stimuli });
    const person = {
      ...personOf(epochs, epochs.starts),
      omitted: recording.omitted,
      simulated: facts.simulated,
    };
    if (facts.seconds !== undefined && person.latency + longestWindow > facts.seconds + MARGIN)
      person.warnings.push(`the trials lasted ${facts.seconds} s, so the longest window runs past their end`);
    return session ? amongAll(session, person) : person;
  };
  return { kind: "recording", recording, session, cut };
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

/** A speller's profile becomes an archive of epochs, so that the same corrections apply to it. */
async function unwrapProfile(files: FileSet): Promise<{ files: FileSet; simulated: boolean }> {
  const [file] = files;
  const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());
  if (!isProfile(await bytesOf(file.slice(0, PROFILE_START)))) return { files, simulated: false };
  const profile = readProfile(await bytesOf(file));
  const { layout, montage, settings } = profile;
  // A short calibration cues only some of the keys, and so finishes no block.
  const isShort = finishedBlocks(profile) === 0;
  const calibration = calibrationOf(profile, isShort ? profile.trials.length : undefined);
  if (!calibration || !montage)
    throw new SsvepError("too-few-trials", "this profile has no cued trial; calibrate in the speller first");
  const archive = writeEpochs({
    ...calibration,
    ...(isShort && { blocks: sparseBlocks(calibration.labels) }),
    sampleRate: montage.sampleRate,
    channels: montage.channels,
    frequencies: layout.keys.map((key) => key.frequency),
    phases: layout.keys.map((key) => key.phase),
    names: layout.keys.map((key) => key.label),
    latency: settings.latency,
  });
  return { files: [new File([archive], "profile.npz")], simulated: montage.simulated };
}
