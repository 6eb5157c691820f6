/**
 * A decoder. `auto` is this project's own. `cssft`, `gtrca` and `xtrca` are **experimental**: their
 * decoding rules are this project's, not the papers'. `cssft`, `gtrca` and `lst` need `others`.
 */
export type Method =
  | "auto"
  | "cca"
  | "itcca"
  | "ecca"
  | "mscca"
  | "ms-ecca"
  | "msetcca"
  | "msetcca-r"
  | "oacca"
  | "cssft"
  | "trca"
  | "etrca"
  | "ms-trca"
  | "ms-etrca"
  | "trca-r"
  | "etrca-r"
  | "sc-trca"
  | "sc-etrca"
  | "gtrca"
  | "xtrca"
  | "tdca"
  | "ms-ecca+ms-etrca"
  | "lst"
  | "stcca"
  | "sscor"
  | "esscor"
  | "msi"
  | "mec"
  | "mdm";

/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number> & Iterable<number>;

/** One sub-band, in Hz: `stop[0] < pass[0] < pass[1] < stop[1]`. */
export interface Band {
  pass: readonly [number, number];
  stop: readonly [number, number];
}

/** How to decode. A method ignores the options of other methods, so one object serves a comparison. */
export interface Options {
  /** Default: `auto`. */
  method?: Method | undefined;
  /** Samples per second. */
  sampleRate: number;
  /** Each target's flicker, in Hz. */
  frequencies: Numbers;
  /** Each target's phase, in radians. Default: zeros. */
  phases?: Numbers | undefined;
  /** Seconds from stimulus onset to the start of the window. Default: 0.14. */
  latency?: number | undefined;
  /** Seconds of EEG that are scored. Default: the rest of the epoch. */
  window?: number | undefined;
  /** So many standard sub-bands (0 turns filtering off), or bands of your own. Default: 5. */
  bands?: number | readonly Band[] | undefined;
  /** Harmonics in the sine references. Default: 5. */
  harmonics?: number | undefined;
  /** How the bands' scores are combined. Default: `linear`. */
  fusion?: "linear" | "squared" | "signed-square" | undefined;
  /** Whose `filtfilt` to follow at the ends of an epoch. Default: `matlab`. */
  padding?: "matlab" | "scipy" | undefined;
  /** The mains frequency to remove, with its harmonics, in Hz. Default: none. */
  notch?: number | undefined;

  /** `ecca`: how many correlations are summed. Default: 4. */
  eccaTerms?: 4 | 5 | undefined;
  /** `ms-ecca`: targets that share in each filter. Default: 12. */
  ccaNeighbours?: number | undefined;
  /** `ms-trca`, `ms-etrca`: targets that share in each filter. Default: 2. */
  trcaNeighbours?: number | undefined;
  /** Ensembles: whether filters have equal output variance or equal length. Default: `variance`. */
  scaling?: "variance" | "length" | undefined;
  /** `trca-r`, `etrca-r`: pairs of different trials only, or all pairs. Default: `cross`. */
  projection?: "cross" | "full" | undefined;
  /** `tdca`: delayed copies of each channel. Default: 5. */
  delays?: number | undefined;
  /** `tdca`: filters kept. Default: 8. */
  components?: number | undefined;
  /** `xtrca`: the most that a trial is shifted either way, in seconds. Default: 0.012. */
  maxShift?: number | undefined;
  /** `tdca`: how its filters are scaled. Default: `variance`; `length` is the more accurate. */
  componentScaling?: "variance" | "length" | undefined;
  /** `tdca`: what ends a calibration trial's delayed copies. Default: `zeros`; `samples` is the more accurate. */
  delayFill?: "zeros" | "samples" | undefined;
  /** The TRCA family and `tdca`: add artificial trials, so that one per target is enough. Default: none. */
  augment?: "same" | "mssame" | undefined;
  /** `mssame`: targets whose templates shape each one's artificial trials. Default: 12. */
  augmentNeighbours?: number | undefined;
  /** Artificial trials of each target. Default: 3, 4, 5, 5 or 7, for 1 to 5 or more real ones. */
  augmentTrials?: number | undefined;
  /** Their noise, as a share of the clean response's standard deviation. Default: 0.05. */
  augmentNoise?: number | undefined;
}

/** The options that a model used, with its defaults filled in. They can be passed to `fit` again. */
export interface Settings extends Options {
  method: Method;
  frequencies: number[];
  phases: number[];
  latency: number;
  /** Empty if filtering is off. */
  bands: Band[];
  harmonics: number;
  fusion: NonNullable<Options["fusion"]>;
  padding: NonNullable<Options["padding"]>;
}
