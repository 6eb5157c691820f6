// Reading people's files, and cutting and writing epochs.

import * as rawMat73 from "../../wasm/mat73.js";
import * as raw from "../../wasm/readers.js";
import { SsvepError } from "../error.js";
import { mat73 } from "../runtime/mat73-module.js";
import { readers } from "../runtime/readers-module.js";
import type {
  CutEpochs,
  CutOptions,
  Epochs,
  EpochsToWrite,
  FileContents,
  FileHints,
  Recording,
  RecordingToCut,
} from "./types.js";
import { Handle, type WasmModule } from "../runtime/runtime.js";
import type { WasmSource } from "../runtime/wasm-source.js";

/** Bytes of a blob that are read at a time. */
const PIECE = 1 << 22;

type Bindings = Pick<typeof raw, "openFile" | "readEpochs" | "readRecording"> & {
  RawFiles: new () => Pick<raw.RawFiles, keyof raw.RawFiles>;
};

/** The module that reads files. The one for MAT v7.3 reads every format, so once loaded it stays. */
let reading: { module: WasmModule; bindings: Bindings } = { module: readers, bindings: raw };

/**
 * Loads the reader of MAT v7.3, from the package or from the source given. `openBlob` and `openFiles` do
 * so by themselves; await it before giving such a file to a call that takes bytes.
 */
export async function initMat73(source?: WasmSource): Promise<void> {
  await mat73.load(source);
  reading = { module: mat73, bindings: rawMat73 };
}

/** MAT v7.3 is HDF5 behind a header of 512 bytes. */
async function isMat73(blob: Blob): Promise<boolean> {
  return String.fromCharCode(...(await bytesOf(blob.slice(512, 516)))) === "\x89HDF";
}

/** The runtime knows every legacy encoding, and their tables would double the download. */
function toUtf8(bytes: Uint8Array, encoding: string): Uint8Array<ArrayBuffer> {
  try {
    return new TextEncoder().encode(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (cause) {
    const advice = `name the encoding of an uncompressed text file, such as "windows-1251"`;
    throw new SsvepError("invalid-option", `the file cannot be read with encoding "${encoding}"; ${advice}`, {
      hint: "encoding",
      text: encoding,
      cause,
    });
  }
}

function read<T>(reader: (bytes: unknown, hints: unknown) => T, bytes: Uint8Array, hints?: FileHints): T {
  return reading.module.call(() =>
    hints?.encoding === undefined
      ? reader(bytes, hints)
      : reader(toUtf8(bytes, hints.encoding), { ...hints, encoding: undefined }),
  );
}

/** Reads a continuous recording: a table of text, a file of an amplifier or a toolbox, or an array with two axes. */
export function readRecording(bytes: Uint8Array, hints?: FileHints): Recording {
  return read(reading.bindings.readRecording, bytes, hints);
}

/** Reads epochs from a MAT, EEGLAB, FieldTrip, `.npy` or `.npz` file. */
export function readEpochs(bytes: Uint8Array, hints?: FileHints): Epochs {
  return read(reading.bindings.readEpochs, bytes, hints);
}

/** Reads a file whose kind is not known beforehand. */
export function openFile(bytes: Uint8Array, hints?: FileHints): FileContents {
  return tidy(read(reading.bindings.openFile, bytes, hints));
}

/** Like {@link openFile}, for a `File` or a `Blob`. It needs less memory, by the size of the file. */
export async function openBlob(blob: Blob, hints?: FileHints): Promise<FileContents> {
  if (!(blob instanceof Blob))
    throw new SsvepError("invalid-argument", "blob must be a File or a Blob; openFile takes bytes", {
      option: "blob",
    });
  return openBlobs([blob], hints);
}

/**
 * Reads a recording that is kept in several files, given in any order: BrainVision's `.vhdr`, `.vmrk`
 * and `.eeg`, EEGLAB's `.set` and `.fdt`, or a recording and its file of events, such as Neuracle's
 * `evt.bdf` or MNE's `-eve.fif`. One file of any other kind is a set too.
 */
export async function openFiles(files: Iterable<File>, hints?: FileHints): Promise<FileContents> {
  const set = Symbol.iterator in Object(files) ? Array.from(files) : [];
  if (set.length === 0 || !set.every((file) => file instanceof Blob))
    throw new SsvepError("invalid-argument", "files must be a list of File objects; openFile takes bytes", {
      option: "files",
    });
  return openBlobs(set, hints);
}

async function openBlobs(blobs: (Blob & { name?: string })[], hints?: FileHints): Promise<FileContents> {
  for (const blob of blobs) if (await isMat73(blob)) await initMat73();
  const { module, bindings } = reading;
  const files = new Handle(module, "file", () => new bindings.RawFiles());
  try {
    for (const original of blobs) {
      const name = original.name ?? "";
      const isText = blobs.length === 1 || /\.[av](hdr|mrk)$/i.test(name);
      const encoding = isText ? hints?.encoding : undefined;
      const blob = encoding === undefined ? original : new Blob([toUtf8(await bytesOf(original), encoding)]);
      files.use((set) => {
        set.start(name, blob.size);
      });
      for (let start = 0; start < blob.size; start += PIECE) {
        const piece = await bytesOf(blob.slice(start, start + PIECE));
        files.use((set) => {
          set.append(piece);
        });
      }
    }
    const rest = hints?.encoding === undefined ? hints : { ...hints, encoding: undefined };
    return tidy(files.use((set) => set.open(rest)));
  } finally {
    files.free();
  }
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  try {
    return new Uint8Array(await blob.arrayBuffer());
  } catch (cause) {
    throw new SsvepError(
      "invalid-argument",
      "the file is a folder, or has changed since it was chosen; choose it again",
      { cause },
    );
  }
}

function tidy(contents: FileContents): FileContents {
  if (contents.kind !== "hints") return contents;
  // Absent hints must not hide others when they are spread together.
  const stated = Object.entries(contents.hints).filter(([, value]) => value !== undefined);
  return { kind: "hints", hints: Object.fromEntries(stated) };
}

/** Cuts one trial at each event whose label has a frequency. Targets are in order of frequency, then phase. */
export function cutEpochs(recording: RecordingToCut, options: CutOptions): CutEpochs {
  const { epochs, ...cut } = readers.call(() => raw.cutEpochs(recording, options));
  return { ...epochs, ...cut };
}

/** The bytes of an `.npz` file that `numpy.load` reads without pickle, and `readEpochs` without hints. */
export function writeEpochs(epochs: EpochsToWrite): Uint8Array<ArrayBuffer> {
  return readers.call(() => raw.writeEpochs(epochs));
}
