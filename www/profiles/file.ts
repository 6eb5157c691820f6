// A profile as a file. docs/speller.md describes the format.

import { type Method, SsvepError } from "ssvep-wasm/decode";
import { Field } from "./fields.js";
import {
  type CalibrationTrial,
  COMMANDS,
  type Conditions,
  type Layout,
  type Lesson,
  LOOKS,
  type Montage,
  newId,
  PREDICTIONS,
  type Profile,
  type Settings,
  type Typing,
} from "./profile.js";

export const PROFILE_EXTENSION = ".ssvep.json";
export const MOST_KEYS = 100;
export const MOST_CELLS = 400;
export const MOST_COLUMNS = 20;

const FORMAT = "ssvep-wasm-profile";
const VERSION = 1;
const MOST_ITEMS = 100_000;
const LATEST_TIME = 8e15;

function toBase64(array: Float32Array | Uint8Array): string {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const pieces: string[] = [];
  // A call takes only so many arguments.
  for (let start = 0; start < bytes.length; start += 8192)
    pieces.push(String.fromCharCode(...bytes.subarray(start, start + 8192)));
  return btoa(pieces.join(""));
}

/** The text of a profile's file. */
export function writeProfile(profile: Profile): string {
  const { name, updated, layout, settings, montage, conditions, typing, trials, lessons, rest, model } =
    profile;
  return JSON.stringify({
    format: FORMAT,
    version: VERSION,
    ...{ name, updated, layout, settings, montage, conditions, typing },
    trials: trials.map((trial) => ({ ...trial, data: toBase64(trial.data) })),
    lessons:
      lessons.length > 0 ? lessons.map((lesson) => ({ ...lesson, data: toBase64(lesson.data) })) : undefined,
    rest: rest && toBase64(rest),
    model: model && toBase64(model),
  });
}

/** Whether a file starts as a profile does. */
export function isProfile(bytes: Uint8Array): boolean {
  return new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, 256)).includes(`"${FORMAT}"`);
}

/** Reads and checks a profile's file. The profile gets a new `id`, so storing it replaces nothing. */
export function readProfile(bytes: Uint8Array): Profile {
  const file = new Field(parse(bytes), "profile");
  const version = file.get("version").whole(1, Number.MAX_SAFE_INTEGER);
  if (version > VERSION) {
    const message = `the profile is of version ${version}, and this page reads up to ${VERSION}; update ssvep-wasm`;
    throw new SsvepError("newer-format", message);
  }

  const layout = readLayout(file.get("layout"));
  const recorded = file.get("montage").optional();
  const montage = recorded && readMontage(recorded);
  const samples = (field: Field): Float32Array =>
    field.samples(montage?.channels.length ?? file.get("montage").refuse("given with EEG"));
  const [conditions, lessons, rest] = ["conditions", "lessons", "rest"].map((name) =>
    file.get(name).optional(),
  );
  return {
    id: newId(),
    name: file.get("name").text(),
    updated: file.get("updated").number(0, LATEST_TIME),
    layout,
    settings: readSettings(file.get("settings")),
    montage,
    conditions: conditions && readConditions(conditions),
    typing: readTyping(file.get("typing"), layout.keys.length),
    trials: readTrials(file.get("trials"), layout.keys.length, samples),
    lessons: lessons ? readLessons(lessons, layout.keys.length, samples) : [],
    rest: rest && samples(rest),
    model: file.get("model").optional()?.bytes(),
  };
}

/** UTF-8, unless an editor has left the byte-order mark of UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}

function parse(bytes: Uint8Array): unknown {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (!text.includes(`"${FORMAT}"`))
    throw new SsvepError("unknown-format", `this is not a profile; choose a ${PROFILE_EXTENSION} file`);
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const message = "the profile is cut short, or was saved in another encoding than UTF-8; export it again";
    throw new SsvepError("damaged-file", message, { cause });
  }
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new SsvepError("damaged-file", "the profile is cut short or damaged; export it again", { cause });
  }
}

function readLayout(layout: Field): Layout {
  const fields = layout.get("keys").list(2, MOST_KEYS);
  const keys = fields.map((key) => ({
    label: key.get("label").text(),
    frequency: key.get("frequency").number(0, 1000),
    phase: key.get("phase").number(-1e6, 1e6),
    cell: key.get("cell").whole(0, MOST_CELLS - 1),
    command: key.get("command").optional()?.choice(COMMANDS),
    shifted: key.get("shifted").optional()?.text(),
  }));
  if (new Set(keys.map((key) => key.cell)).size < keys.length)
    layout.get("keys").refuse("in different cells");
  return { name: layout.get("name").text(), columns: layout.get("columns").whole(1, MOST_COLUMNS), keys };
}

function readSettings(settings: Field): Settings {
  return {
    // The decoder refuses a name that it does not know.
    method: settings.get("method").text() as Method,
    latency: settings.get("latency").number(0, 1),
    window: settings.get("window").number(0.2, 10),
    notch: settings.get("notch").number(0, 1000),
    confidence: settings.get("confidence").number(0, 1),
    idle: settings.get("idle").flag(),
    contrast: settings.get("contrast").number(0, 1),
    pause: settings.get("pause").number(0, 60),
    maxWindow: settings.get("maxWindow").optional()?.number(0.2, 10),
    pauseAfter: settings.get("pauseAfter").optional()?.number(0, 3600),
    prediction: settings.get("prediction").optional()?.choice(PREDICTIONS),
    blocks: settings.get("blocks").optional()?.whole(1, MOST_ITEMS),
    refreshRate: settings.get("refreshRate").optional()?.number(10, 2000),
    look: settings.get("look").optional()?.choice(LOOKS),
    language: settings.get("language").optional()?.text(),
    voice: settings.get("voice").optional()?.text(),
    largeKeys: settings.get("largeKeys").optional()?.flag(),
  };
}

function readTyping(typing: Field, keys: number): Typing {
  const listed = (name: string): Field[] | undefined => typing.get(name).optional()?.list(0, MOST_ITEMS);
  const copied = typing.get("copied").list(0, MOST_ITEMS);
  return {
    text: typing.get("text").text(),
    strokes: listed("strokes")?.map((stroke) => ({
      added: stroke.get("added").text(),
      replaced: stroke.get("replaced").text(),
      suggested: stroke.get("suggested").optional()?.flag(),
      spoken: stroke.get("spoken").optional()?.flag(),
      lesson: stroke.get("lesson").optional()?.whole(0, LATEST_TIME),
    })),
    earlier: listed("earlier")?.map((message) => message.text()),
    spokenTo: typing.get("spokenTo").optional()?.whole(0, Number.MAX_SAFE_INTEGER),
    said: listed("said")?.map((message) => message.text()),
    phrases: listed("phrases")?.map((phrase) => phrase.text()),
    phrase: typing.get("phrase").text(),
    copied: copied.map((selection) => ({
      label: selection.get("label").whole(0, keys - 1),
      seconds: selection.get("seconds").number(0.001, 1e9),
    })),
  };
}

function readMontage(montage: Field): Montage {
  const channels = montage.get("channels").list(1, 512);
  return {
    sampleRate: montage.get("sampleRate").number(1, 1e6),
    channels: channels.map((channel) => channel.text()),
    simulated: montage.get("simulated").flag(),
  };
}

function readConditions(conditions: Field): Conditions {
  return {
    day: conditions.get("day").text(),
    screen: conditions.get("screen").text(),
    refreshRate: conditions.get("refreshRate").number(0, 1e6),
    route: conditions.get("route").text(),
  };
}

function readLessons(list: Field, keys: number, samples: (field: Field) => Float32Array): Lesson[] {
  let time = -1;
  return list.list(0, MOST_ITEMS).map((lesson) => ({
    time: (time = lesson.get("time").whole(time + 1, LATEST_TIME)),
    label: lesson.get("label").whole(0, keys - 1),
    data: samples(lesson.get("data")),
  }));
}

function readTrials(list: Field, keys: number, samples: (field: Field) => Float32Array): CalibrationTrial[] {
  const seen = new Set<number>();
  let size: number | undefined;
  return list.list(0, MOST_ITEMS).map((trial, index) => {
    const due = Math.floor(index / keys);
    const block = trial.get("block").whole(due, due);
    const label = trial.get("label").whole(0, keys - 1);
    if (seen.has(block * keys + label)) trial.get("label").refuse("the only one of its kind in its block");
    seen.add(block * keys + label);
    const data = samples(trial.get("data"));
    if (data.length !== (size ??= data.length)) trial.get("data").refuse("as long as the first trial's");
    return { label, block, data };
  });
}
