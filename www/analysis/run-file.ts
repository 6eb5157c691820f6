// A run as a file: every setting, what was left out, and the results. Dropped back in, it repeats the run.

import manifest from "../../package.json" with { type: "json" };
import type { Comparison } from "./comparison.js";
import type { Dataset, SavedFile } from "./data/dataset.js";
import type { Form } from "./settings.js";

const FORMAT = "ssvep-wasm-analysis";
const FORMAT_VERSION = 1;
export const SOFTWARE_VERSION: string = manifest.version;

export interface Run {
  software: string;
  form: Form;
  files: SavedFile[];
  /** For each file, method and window in turn: the decoded targets, or why there are none. */
  results: { file: string; method: string; window: number; predictions?: number[] }[];
}

function resultsOf(comparison: Comparison): Run["results"] {
  return comparison.entries.flatMap((entry) =>
    comparison.grid.map((setting) => {
      const result = comparison.result(entry, setting);
      const whose = { file: entry.name, method: setting.contender.name, window: setting.window };
      if (typeof result === "string") return { ...whose, problem: result };
      return { ...whose, accuracy: result.accuracy, itr: result.pooledItr, predictions: result.predictions };
    }),
  );
}

export function writeRun(comparison: Comparison): string {
  const { settings, entries, skipped } = comparison;
  // `methods` and `decoded` spell out what the fields came to, for a reader. The page does not need them.
  const files = entries.map(({ saved, person, adopted }) => {
    const { sampleRate, latency, channels, omitted, frequencies, phases, labels, blocks, numbers, warnings } =
      person;
    const decoded = {
      sampleRate,
      latency,
      channels,
      omitted,
      frequencies,
      phases,
      numbers,
      labels,
      blocks,
      warnings,
    };
    return { ...saved, foundOnTheseTrials: adopted, decoded };
  });
  const head = { format: FORMAT, version: FORMAT_VERSION, software: SOFTWARE_VERSION };
  const { form, contenders: methods } = settings;
  return JSON.stringify(
    { ...head, form, methods, files, filesWithoutTrials: skipped, results: resultsOf(comparison) },
    undefined,
    1,
  );
}

export async function isRun(file: File): Promise<boolean> {
  const start = await file
    .slice(0, 4096)
    .text()
    .catch(() => "");
  return start.trimStart().startsWith("{") && start.includes(`"${FORMAT}"`);
}

type Check = (value: unknown) => boolean;
const is =
  (type: string): Check =>
  (value) =>
    typeof value === type;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const recordOf =
  (check: Check): Check =>
  (value) =>
    value instanceof Object && Object.values(value).every(check);
const shaped =
  (checks: Record<string, Check>): Check =>
  (value) =>
    value instanceof Object && Object.entries(checks).every(([key, check]) => check(Reflect.get(value, key)));

const [text, texts, numbers] = [is("string"), listOf(is("string")), listOf(is("number"))];
const PARTS: Record<keyof Run, Check> = {
  software: text,
  form: shaped({ methods: texts, augments: texts, fields: recordOf(text) }),
  files: listOf(
    shaped({
      parts: listOf(shaped({ name: text, size: is("number") })),
      corrections: shaped({
        fields: recordOf(text),
        events: recordOf((pair) => texts(pair) && (pair as unknown[]).length === 2),
        picked: optional(texts),
        sites: text,
      }),
      leftOut: numbers,
      adopted: optional(shaped({ frequencies: numbers, latency: is("number") })),
    }),
  ),
  results: listOf(shaped({ predictions: optional(numbers) })),
};

export async function readRun(file: File): Promise<Run> {
  const refuse = (reason: string): Error => new Error(`${file.name} cannot be repeated: ${reason}.`);
  let run: Record<string, unknown>;
  try {
    run = JSON.parse(await file.text()) as typeof run;
  } catch {
    throw refuse("it is cut off, or is not JSON");
  }
  if (run.version !== FORMAT_VERSION) throw refuse("a later version wrote it; update this page");
  const [damaged] = Object.entries(PARTS).find(([part, check]) => !check(run[part])) ?? [];
  if (damaged) throw refuse(`its "${damaged}" is damaged`);
  return run as unknown as Run;
}

/** The open file for each of the run's, or else the names of the files that are still to be dropped. */
export function matchRun(
  { files }: Run,
  open: readonly Dataset[],
): { matched: Dataset[]; missing: string[] } {
  const [matched, missing]: [Dataset[], string[]] = [[], []];
  for (const { parts } of files) {
    const lacks = (dataset: Dataset | undefined): string[] =>
      parts.flatMap(({ name, size }) =>
        dataset?.parts.some((own) => own.name === name && own.size === size) ? [] : name,
      );
    const nearest = open
      .filter((dataset) => !matched.includes(dataset))
      .sort((a, b) => lacks(a).length - lacks(b).length)[0];
    if (nearest && lacks(nearest).length === 0) matched.push(nearest);
    else missing.push(...lacks(nearest));
  }
  return { matched, missing };
}

/** Says whether a repeat came out as the run did. */
export function compareRun(run: Run, repeat: Comparison): string {
  const now = resultsOf(repeat);
  const stored = [...run.results.entries()].filter(([, { predictions }]) => predictions);
  const changed = stored.filter(
    ([index, { predictions }]) => String(predictions) !== String(now[index]?.predictions),
  );
  if (changed.length === 0) return `Repeated the run: all ${stored.length} results are the same.`;
  const versions =
    run.software === SOFTWARE_VERSION
      ? ""
      : ` It was made by version ${run.software}, and this is ${SOFTWARE_VERSION}.`;
  return `Repeated the run, but ${changed.length} of its ${stored.length} results differ.${versions}`;
}
