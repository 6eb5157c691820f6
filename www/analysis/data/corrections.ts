// What the user has said about one file, as plain data that can be copied to others and exported.

export interface Corrections {
  /** The text in each hint's field. */
  fields: Record<string, string>;
  /** The texts of each event label's frequency and phase. */
  events: Record<string, [frequency: string, phase: string]>;
  /** The channels that are decoded, unless the reader's own choice stands. */
  picked?: string[] | undefined;
  /** The text that gives the channels' places on the head. */
  sites: string;
}

/** The settings that were taken from a search of the file's own EEG. */
export interface Adopted {
  frequencies: number[];
  latency: number;
}
