// Reading people's files, and cutting and writing epochs.

import * as raw from "../wasm/readers.js";
import { SsvepError } from "./error.js";
import { readers } from "./readers-module.js";
import type {
  CutEpochs,
  CutOptions,
  Epochs,
  EpochsToWrite,
  FileContents,
  FileHints,
  Recording,
  RecordingToCut,
} from "./recording-types.js";
import { Handle } from "./runtime.js";

/** Bytes of a blob that are read at a time. */
const PIECE = 1 << 22;

/** The runtime knows every legacy encoding, and their tables would double the download. */
function toUtf8(bytes: Uint8Array, encoding: string): Uint8Array {
  try {
    return new TextEncoder().encode(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (cause) {
    const advice = `name the encoding of an uncompressed text file, such as "windows-1251"`;
    throw new SsvepError("invalid-option", `the file cannot be read with encoding "${encoding}"; ${advice}`, {
      cause,
    });
  }
}

function read(
  reader: (bytes: unknown, hints: unknown) => unknown,
  bytes: Uint8Array,
  hints?: FileHints,
): unknown {
  return readers.call(() =>
    hints?.encoding === undefined
      ? reader(bytes, hints)
      : reader(toUtf8(bytes, hints.encoding), { ...hints, encoding: undefined }),
  );
}

/** Reads a continuous recording: a table of text, EDF, BDF, XDF, or an array with two axes. */
export function readRecording(bytes: Uint8Array, hints?: FileHints): Recording {
  return read(raw.readRecording, bytes, hints) as Recording;
}

/** Reads an array of epochs from a MAT, `.npy` or `.npz` file. */
export function readEpochs(bytes: Uint8Array, hints?: FileHints): Epochs {
  return read(raw.readEpochs, bytes, hints) as Epochs;
}

/** Reads a file whose kind is not known beforehand. */
export function openFile(bytes: Uint8Array, hints?: FileHints): FileContents {
  return tidy(read(raw.openFile, bytes, hints) as FileContents);
}

/** Like {@link openFile}, for a `File` or a `Blob`. It needs less memory, by the size of the file. */
export async function openBlob(blob: Blob, hints?: FileHints): Promise<FileContents> {
  if (!(blob instanceof Blob))
    throw new SsvepError("invalid-argument", "blob must be a File or a Blob; openFile takes bytes");
  const file = new Handle(readers, "file", () => new raw.RawFile(blob.size));
  try {
    if (hints?.encoding !== undefined) return openFile(await bytesOf(blob), hints);
    for (let start = 0; start < blob.size; start += PIECE) {
      const piece = await bytesOf(blob.slice(start, start + PIECE));
      file.use((whole) => {
        whole.append(piece);
      });
    }
    return tidy(file.use((whole) => whole.open(hints) as FileContents));
  } finally {
    file.free();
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
  return readers.call(() => raw.cutEpochs(recording, options) as CutEpochs);
}

/** The bytes of an `.npz` file that `numpy.load` reads without pickle, and `readEpochs` without hints. */
export function writeEpochs(epochs: EpochsToWrite): Uint8Array<ArrayBuffer> {
  return readers.call(() => raw.writeEpochs(epochs) as Uint8Array<ArrayBuffer>);
}
