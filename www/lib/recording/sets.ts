// Sorting files into the sets that each hold one recording.

/** The extensions of the files that each kind of header names. */
const PARTS = new Map([
  ["vhdr", ["vmrk", "eeg", "dat", "seg", "avg"]],
  ["set", ["fdt"]],
]);
/** Files with these extensions are of no use without a header. */
const ONLY_PARTS = ["vmrk", "eeg", "fdt"];

function split(file: File): { stem: string; extension: string } {
  const path = (file.webkitRelativePath || file.name).toLowerCase();
  const dot = path.lastIndexOf(".");
  return dot < 0
    ? { stem: path, extension: "" }
    : { stem: path.slice(0, dot), extension: path.slice(dot + 1) };
}

/**
 * Sorts files into one set for each recording, ready for `openFiles`. A set starts with its header.
 * A file that belongs with no other is a set of its own.
 */
export function groupFiles(files: Iterable<File>): File[][] {
  const entries = Array.from(files, (file) => ({ file, ...split(file) }));
  type Entry = (typeof entries)[number];
  const canName = (header: Entry, part: Entry): boolean =>
    PARTS.get(header.extension)?.includes(part.extension) ?? false;
  const isNamesake = (header: Entry, part: Entry): boolean =>
    canName(header, part) && header.stem === part.stem;
  const rest = entries.filter((part) => !entries.some((header) => isNamesake(header, part)));

  // A header may name files that are not named like itself. Only its reader can tell which.
  const strays = rest.filter((part) => ONLY_PARTS.includes(part.extension));
  const setOf = (header: Entry): Entry[] => {
    const own = entries.filter((part) => isNamesake(header, part));
    const isLacking = (part: Entry): boolean => !own.some(({ extension }) => extension === part.extension);
    return [header, ...own, ...strays.filter((part) => canName(header, part) && isLacking(part))];
  };
  const sets = rest.map(setOf);
  const adopted = new Set(sets.flatMap((set) => set.slice(1)));
  return sets
    .filter((set) => set.length > 1 || !set.some((entry) => adopted.has(entry)))
    .map((set) => set.map(({ file }) => file));
}
