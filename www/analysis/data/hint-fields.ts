// The fields in which the user answers what a file leaves open, or corrects what it says.

import type { FileHints } from "ssvep-wasm";
import { element } from "../../ui/dom.js";
import { HINT_LABELS, hintsIn } from "../messages.js";
import { numberIn, numbersIn, short, wordsIn } from "../text.js";
import type { Description } from "../work/describing.js";
import type { Corrections } from "./corrections.js";

interface Field {
  hint: keyof typeof HINT_LABELS;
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
    parse: numberIn,
    recognised: (file) => (file.recording ?? file.trials)?.sampleRate,
  },
  {
    hint: "latency",
    parse: numberIn,
    recognised: (file) => file.trials?.latency ?? (file.recording && ""),
  },
  {
    hint: "blockCount",
    parse: numberIn,
    recognised: ({ trials }) => trials && new Set(trials.blocks).size,
  },
  {
    hint: "frequencies",
    parse: numbersIn,
    recognised: (file) => ofArray(file)?.frequencies,
    example: "8 9.5 11, with 0 to leave a target out",
    wide: true,
  },
  {
    hint: "phases",
    parse: numbersIn,
    recognised: (file) => ofArray(file)?.phases,
    wide: true,
  },
  {
    hint: "labels",
    parse: numbersIn,
    example: "0 1 2 0 1 2",
    wide: true,
  },
  {
    hint: "axes",
    parse: (text) => wordsIn(text.toLowerCase()),
    example: "trial channel sample",
    wide: true,
  },
  { hint: "onset", parse: numberIn, recognised: (file) => ofArray(file) && "" },
  {
    hint: "eventChannel",
    parse: asText,
    recognised: (file) => file.recording && "",
  },
  { hint: "unit", parse: asText, example: "V, mV or uV" },
  { hint: "variable", parse: asText },
  { hint: "stream", parse: asText },
  { hint: "encoding", parse: asText, example: "gbk" },
  { hint: "decimal", parse: asText, example: ". or ," },
  {
    hint: "pick",
    parse: (text) => text.split(",").map((name) => name.trim()),
    example: "O1, Oz, O2",
    wide: true,
  },
];

export class HintFields {
  readonly #rows = FIELDS.map((field) => {
    const input = element("input", { spellcheck: false });
    const label = element(
      "label",
      { hidden: true, className: field.wide ? "wide" : "" },
      HINT_LABELS[field.hint],
      input,
    );
    return { field, input, label };
  });

  readonly element = element("div", { className: "fields" }, ...this.#rows.map(({ label }) => label));

  read(): FileHints {
    const filled = this.#rows.filter(({ input }) => input.value.trim());
    return Object.fromEntries(
      filled.map(({ field, input }) => [
        field.hint,
        field.parse(input.value.trim(), HINT_LABELS[field.hint]),
      ]),
    );
  }

  get texts(): Corrections["fields"] {
    const filled = this.#rows.filter(({ input }) => input.value.trim());
    return Object.fromEntries(filled.map(({ field, input }) => [field.hint, input.value]));
  }

  set texts(texts: Corrections["fields"]) {
    for (const { field, input } of this.#rows) input.value = texts[field.hint] ?? "";
  }

  show(description: Description): void {
    const { problem, recording, trials } = description;
    const needed = hintsIn(problem?.message ?? "");
    const named = [...needed, ...((recording ?? trials)?.warnings.flatMap(hintsIn) ?? [])];
    for (const { field, input, label } of this.#rows) {
      // A recording's frequencies go by event, and a readable file's channels have their own boxes.
      const isElsewhere =
        field.hint === "frequencies" ? recording : field.hint === "pick" && (recording ?? trials);
      const isAmong = (hints: string[]): boolean => !isElsewhere && hints.includes(field.hint);
      const value = field.recognised?.(description);
      label.hidden = value === undefined && !input.value && !isAmong(named);
      input.ariaInvalid = String(isAmong(needed));
      input.placeholder =
        typeof value === "string" || value === undefined
          ? (field.example ?? "")
          : [value].flat().map(short).join(" ");
    }
  }
}
