// The fields in which the user answers what a file leaves open, or corrects what it says.

import type { FileHints } from "ssvep-wasm";
import { element } from "../../ui/dom.js";
import { numberIn, numbersIn, short, wordsIn } from "../text.js";
import type { Description } from "../work/describing.js";

interface Field {
  hint: keyof FileHints;
  label: string;
  parse: (text: string, label: string) => unknown;
  /** What the file gave. A field without such a value shows only once a message names its hint. */
  recognised?: (description: Description) => number | readonly number[] | string | undefined;
  example?: string;
  wide?: true;
}

const asText = (text: string): string => text;
const ofArray = ({ trials, recording }: Description): Description["trials"] =>
  recording ? undefined : trials;

const FIELDS: readonly Field[] = [
  {
    hint: "sampleRate",
    label: "Rate (Hz)",
    parse: numberIn,
    recognised: (file) => (file.recording ?? file.trials)?.sampleRate,
  },
  {
    hint: "latency",
    label: "Latency (s)",
    parse: numberIn,
    recognised: (file) => file.trials?.latency ?? (file.recording && ""),
  },
  {
    hint: "blockCount",
    label: "Blocks",
    parse: numberIn,
    recognised: ({ trials }) => trials && new Set(trials.blocks).size,
  },
  {
    hint: "frequencies",
    label: "Frequencies (Hz)",
    parse: numbersIn,
    recognised: (file) => ofArray(file)?.frequencies,
    example: "8 9.5 11",
    wide: true,
  },
  {
    hint: "phases",
    label: "Phases (radians)",
    parse: numbersIn,
    recognised: (file) => ofArray(file)?.phases,
    wide: true,
  },
  {
    hint: "labels",
    label: "Each trial's target, from 0",
    parse: numbersIn,
    example: "0 1 2 0 1 2",
    wide: true,
  },
  {
    hint: "axes",
    label: "Axes, in order",
    parse: (text) => wordsIn(text.toLowerCase()),
    example: "trial channel sample",
    wide: true,
  },
  { hint: "onset", label: "Onset sample", parse: numberIn, recognised: (file) => ofArray(file) && "" },
  {
    hint: "eventChannel",
    label: "Trigger channel",
    parse: asText,
    recognised: (file) => file.recording && "",
  },
  { hint: "unit", label: "Unit", parse: asText, example: "V, mV or uV" },
  { hint: "variable", label: "Variable", parse: asText },
  { hint: "stream", label: "Stream", parse: asText },
  { hint: "encoding", label: "Encoding", parse: asText, example: "gbk" },
  { hint: "decimal", label: "Decimal mark", parse: asText, example: ". or ," },
  {
    hint: "pick",
    label: "Channels, with commas between",
    parse: (text) => text.split(",").map((name) => name.trim()),
    wide: true,
  },
];

export class HintFields {
  readonly #rows = FIELDS.map((field) => {
    const input = element("input", { spellcheck: false });
    const label = element("label", { hidden: true, className: field.wide ? "wide" : "" }, field.label, input);
    return { field, input, label };
  });

  readonly element = element("div", { className: "fields" }, ...this.#rows.map(({ label }) => label));

  read(): FileHints {
    const filled = this.#rows.filter(({ input }) => input.value.trim());
    return Object.fromEntries(
      filled.map(({ field, input }) => [field.hint, field.parse(input.value.trim(), field.label)]),
    );
  }

  copyFrom(other: HintFields): void {
    for (const [index, { input }] of this.#rows.entries())
      input.value = other.#rows[index]?.input.value ?? "";
  }

  show(description: Description): void {
    const { problem = "", recording, trials } = description;
    const messages = [problem, ...((recording ?? trials)?.warnings ?? [])].join();
    for (const { field, input, label } of this.#rows) {
      // A recording's frequencies go by event, and a readable file's channels have their own boxes.
      const isElsewhere =
        field.hint === "frequencies" ? recording : field.hint === "pick" && (recording ?? trials);
      const isNamedIn = (text: string): boolean => !isElsewhere && text.includes(`"${field.hint}"`);
      const value = field.recognised?.(description);
      label.hidden = value === undefined && !input.value && !isNamedIn(messages);
      input.ariaInvalid = String(isNamedIn(problem));
      input.placeholder =
        typeof value === "string" || value === undefined
          ? (field.example ?? "")
          : [value].flat().map(short).join(" ");
    }
  }
}
