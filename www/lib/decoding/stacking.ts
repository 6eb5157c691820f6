import { SsvepError } from "../error.js";
import type { Numbers } from "../input.js";
import type { Epoch, Trials } from "./arrays.js";

/** The optional parts of `stackEpochs`. */
export interface StackOptions {
  /** Each epoch's block, for cross-validation. Default: a target's nth epoch is in block n. */
  blocks?: Numbers | undefined;
  /** Keeps only so many samples from the start of each epoch, so that their lengths may differ. */
  samples?: number | undefined;
}

/**
 * Copies epochs into the one array that `fit`, `fitSelector` and `evaluate` take. `labels` gives each
 * epoch's target. The copy is a `Float32Array` if every epoch is one. It needs no `init()`.
 */
export function stackEpochs(
  epochs: readonly Epoch[],
  labels: Numbers,
  { blocks, samples: wanted }: StackOptions = {},
): Trials {
  if (!isList(epochs))
    throw new SsvepError("invalid-argument", "epochs must be an array of epochs", { option: "epochs" });
  checkCount("labels", labels, epochs.length);
  if (blocks !== undefined) checkCount("blocks", blocks, epochs.length);
  if (wanted !== undefined && !(Number.isInteger(wanted) && wanted > 0))
    throw new SsvepError("invalid-option", `samples is ${wanted}, but must be a whole number over 0`, {
      option: "samples",
      value: wanted,
      least: 1,
    });

  const shapes = Array.from(epochs, shapeOf);
  const [channels = 0, first = 0] = shapes[0] ?? [];
  const samples = wanted ?? first;
  for (const [index, [rows, length]] of shapes.entries()) {
    const mismatch = (fault: string): SsvepError =>
      new SsvepError("shape-mismatch", `epoch ${index} has ${fault}`, { trial: index });
    if (rows !== channels) throw mismatch(`${rows} channels, but epoch 0 has ${channels}`);
    if (wanted === undefined && length !== first)
      throw mismatch(`${length} samples, but epoch 0 has ${first}; pass \`samples\` to cut them alike`);
    if (length < samples) throw mismatch(`${length} samples, fewer than the ${samples} to keep`);
  }

  const isSingle = epochs.every(({ data }) => data.BYTES_PER_ELEMENT === 4);
  const data = new (isSingle ? Float32Array : Float64Array)(epochs.length * channels * samples);
  for (const [index, epoch] of epochs.entries()) {
    for (let channel = 0; channel < channels; channel++) {
      const start = (channel * epoch.data.length) / channels;
      data.set(epoch.data.subarray(start, start + samples), (index * channels + channel) * samples);
    }
  }
  const shape = [epochs.length, channels, samples];
  return { data, shape, labels: Array.from(labels), ...(blocks && { blocks: Array.from(blocks) }) };
}

const isList = (value: unknown): boolean => Array.isArray(value);

function checkCount(name: string, values: Numbers | undefined, count: number): void {
  if (typeof values?.length !== "number")
    throw new SsvepError("invalid-argument", `${name} must be a list of numbers, one for each epoch`, {
      option: name,
    });
  if (values.length !== count)
    throw new SsvepError("shape-mismatch", `there are ${values.length} ${name} for ${count} epochs`, {
      option: name,
      count,
    });
}

function shapeOf(epoch: Partial<Epoch> | undefined, index: number): [number, number] {
  const { data, shape } = epoch ?? {};
  // Unlike `instanceof`, the tag also knows an array from another frame.
  if (!data || !["Float32Array", "Float64Array"].includes(data[Symbol.toStringTag])) {
    throw new SsvepError(
      "invalid-argument",
      `the data of epoch ${index} must be a Float32Array or a Float64Array`,
      { trial: index },
    );
  }
  const [channels = 0, samples = 0] = shape?.length === 2 ? shape : [];
  const areCounts = [channels, samples].every((count) => Number.isInteger(count) && count > 0);
  if (!areCounts || channels * samples !== data.length) {
    throw new SsvepError(
      "shape-mismatch",
      `the shape of epoch ${index} is [${String(shape)}], but must be [channels, samples] of its ${data.length} values`,
      { trial: index },
    );
  }
  return [channels, samples];
}
