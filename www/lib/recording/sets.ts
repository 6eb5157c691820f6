// Sorting files into the sets that each hold one recording.

/** The extensions of the files that each kind of header names. */
const PARTS = new Map([
  ["vhdr", ["vmrk", "amrk", "eeg", "dat", "seg", "avg"]],
  ["ahdr", ["amrk", "eeg"]],
  ["set", ["fdt"]],
]);
/** Files with these extensions are of no use without a header. */
const ONLY_PARTS = ["vmrk", "amrk", "eeg", "fdt"];

/** Neuracle pairs `evt.bdf` with `data.bdf`, and MNE pairs `run-eve.fif` or `run.eve` with `run_raw.fif`. */
const EVENT_FILES = [
  { events: /(?<![a-z])(evt|events?)[^a-z]*\.bdf$/, recordings: /\.bdf$/ },
  {
    events: /(?<![a-z])(eve|annot)[^a-z]*\.fif$|[-_]eve\.txt$|\.eve$/,
    recordings: /(?<![-_](epo|ave|cov|ica|proj|trans|fwd|inv))\.fif$/,
  },
];
/** Words that say what a file holds, and not which recording it is of. */
const ROLES = ["data", "evt", "event", "events", "raw", "eeg", "meg", "eve", "annot"];

interface Entry {
  file: File;
  /** In lower case, like all that follows, and without `.gz`. */
  name: string;
  folder: string;
  stem: string;
  extension: string;
}

function entryOf(file: File): Entry {
  const path = (file.webkitRelativePath || file.name).toLowerCase().replace(/\.gz$/, "");
  const start = path.lastIndexOf("/") + 1;
  const [folder, name] = [path.slice(0, start), path.slice(start)];
  const dot = name.includes(".") ? name.lastIndexOf(".") : name.length;
  return { file, name, folder, stem: name.slice(0, dot), extension: name.slice(dot + 1) };
}

/**
 * Sorts files into one set for each recording, ready for `openFiles`. A set starts with its header, or
 * with the recording that its file of events is for. A file that belongs with no other is a set of its own.
 */
export function groupFiles(files: Iterable<File>): File[][] {
  const entries = Array.from(files, entryOf);
  const canName = (header: Entry, part: Entry): boolean =>
    PARTS.get(header.extension)?.includes(part.extension) ?? false;
  const isNamesake = (header: Entry, part: Entry): boolean =>
    canName(header, part) && header.folder === part.folder && header.stem === part.stem;
  const rest = entries.filter((part) => !entries.some((header) => isNamesake(header, part)));
  const owners = new Map(rest.map((entry) => [entry, recordingFor(entry, rest)]));

  // A header may name files that are not named like itself. Only its reader can tell which.
  const strays = rest.filter((part) => ONLY_PARTS.includes(part.extension));
  const setOf = (header: Entry): Entry[] => {
    const own = entries.filter((part) => isNamesake(header, part) || owners.get(part) === header);
    const isLacking = (part: Entry): boolean => !own.some(({ extension }) => extension === part.extension);
    return [header, ...own, ...strays.filter((part) => canName(header, part) && isLacking(part))];
  };
  const sets = rest.map(setOf);
  const adopted = new Set(sets.flatMap((set) => set.slice(1)));
  return sets
    .filter((set) => set.length > 1 || !set.some((entry) => adopted.has(entry)))
    .map((set) => set.map(({ file }) => file));
}

/**
 * The one recording in its folder that a file of events is named after. Where that is in doubt there is
 * none, since nothing later could show that the events are another recording's.
 */
function recordingFor(entry: Entry, entries: Entry[]): Entry | undefined {
  const kind = EVENT_FILES.find(({ events }) => events.test(entry.name));
  if (!kind) return undefined;
  const beside = entries.filter(({ folder }) => folder === entry.folder);
  if (beside.some((other) => other !== entry && other.name === entry.name)) return undefined;
  const recordings = beside.filter(({ name }) => kind.recordings.test(name) && !kind.events.test(name));
  const key = keyOf(entry);
  const namesakes = recordings.filter((recording) => keyOf(recording) === key);
  // Processing adds words to a name, as in `run_filtered_raw.fif`.
  const derived = recordings.filter((recording) => keyOf(recording).startsWith(key));
  const [only, ...others] = namesakes.length > 0 ? namesakes : derived;
  return others.length === 0 ? only : undefined;
}

/** The words of a name that tell its recording, each followed by a blank. */
function keyOf({ stem }: Entry): string {
  const words = stem.match(/\p{L}+|\d+/gu) ?? [];
  return words.map((word) => (ROLES.includes(word) ? "" : `${word} `)).join("");
}
