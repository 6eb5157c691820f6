// A recording's samples in the form in which an amplifier sends them.

interface Recorded {
  channels: readonly string[];
  /** As `[channels, samples]`. */
  data: Float32Array | Float64Array;
}

/**
 * Samples `start` to `end` of the channels at `rows`, interleaved. Samples that are missing from all
 * of them are left out, so that a stream counts them as lost.
 */
export function* chunksOf(
  { channels, data }: Recorded,
  rows: readonly number[],
  [start, end]: [number, number],
): Generator<{ firstSample: number; data: Float64Array }> {
  const length = data.length / channels.length;
  const stop = Math.min(end, length);
  let values: number[] = [];
  for (let at = Math.max(start, 0); at <= stop; at++) {
    const sample = at < stop ? rows.map((row) => data[row * length + at] ?? NaN) : [];
    if (!sample.every(Number.isNaN)) values.push(...sample);
    else if (values.length > 0) {
      yield { firstSample: at - values.length / rows.length, data: Float64Array.from(values) };
      values = [];
    }
  }
}
