import { init } from "ssvep-wasm";
import { openProfiles, PROFILE_EXTENSION, writeProfile } from "../profiles/index.js";
import { find } from "../ui/dom.js";
import { Comparison } from "./comparison.js";
import type { Dataset } from "./data/dataset.js";
import { Shelf } from "./data/shelf.js";
import { Findings } from "./findings.js";
import { explain } from "./messages.js";
import { listMethods } from "./methods.js";
import { showResults } from "./results/view.js";
import { Review } from "./review/review.js";
import { compareRun, isRun, matchRun, readRun, type Run } from "./run-file.js";
import { readForm, readSettings, settingsForm, writeForm } from "./settings.js";
import { counted } from "./text.js";
import { computing } from "./work/lanes.js";

const SIMULATED_PEOPLE = 4;

const runButton = find("run", HTMLButtonElement);
const cancelButton = find("cancel", HTMLButtonElement);
const progress = find("progress", HTMLProgressElement);
const status = find("status", HTMLElement);
const fileInput = find("files", HTMLInputElement);
const results = find("results", HTMLElement);

const review = new Review();
const findings = new Findings(() => {
  shelf.recut();
  attempt(evaluate());
});
const shelf = new Shelf(find("datasets", HTMLElement), {
  onChange: show,
  review(dataset) {
    review.show(dataset);
    review.element.scrollIntoView();
  },
});
let running: AbortController | undefined;
/** What the results on the page were made from. */
let evaluated: string | undefined;
/** An exported run that waits for its recordings. */
let toRepeat: Run | undefined;

function show(): void {
  findings.show(shelf.people, running !== undefined);
  find("open").hidden = shelf.size === 0;
  find("count").textContent = counted(shelf.people.length, "recording");
  runButton.disabled = running !== undefined || shelf.people.length === 0;
  cancelButton.hidden = progress.hidden = !running;
  const readable = shelf.people.filter(({ channels }) => channels.listed.length > 0);
  const current = readable.find((dataset) => dataset === review.dataset);
  // A comparison gets the processor to itself.
  if (running) {
    if (!current) review.show(undefined);
    return;
  }
  review.show(current ?? readable[0]);
  if (evaluated !== undefined && evaluated !== inputs()) {
    say("The results below are from before this change.", "question");
    evaluated = undefined;
  }
}

/** All that results depend on. */
function inputs(): string {
  return JSON.stringify([readForm(), shelf.people.map((one) => [one.name, one.validRecipe(), one.leftOut])]);
}

function say(message: string, className = ""): void {
  Object.assign(status, { textContent: message, className });
}

function attempt(action: Promise<unknown>): void {
  action.catch((error: unknown) => {
    say(explain(error), "problem");
  });
}

/** Of every open file, unless some are given. `undefined` if it was cancelled. */
async function evaluate(only?: readonly Dataset[]): Promise<Comparison | undefined> {
  if (running) return undefined;
  const settings = readSettings();
  const run = (running = new AbortController());
  progress.removeAttribute("value");
  show();
  say("Reading…");
  try {
    await Promise.race([shelf.settled(), new Promise((resolve) => (run.signal.onabort = resolve))]);
    const comparison = await Comparison.load(only ?? shelf.people, settings, run.signal);
    evaluated = inputs();
    say("Evaluating…");
    await showResults(results, comparison, run.signal, (share) => (progress.value = share));
    const [{ entries }, unready] = [comparison, comparison.skipped.length];
    const trials = entries.flatMap(({ saved }) => saved.leftOut).length;
    const omissions = [
      ...(unready > 0 ? [`${counted(unready, "file")} without trials`] : []),
      ...(trials > 0 ? [counted(trials, "trial")] : []),
    ];
    const leftOut = omissions.length > 0 ? ` Left out: ${omissions.join(", and ")}.` : "";
    say(`Evaluated ${counted(entries.length, "file")}, leaving one block out at a time.${leftOut}`);
    return comparison;
  } catch (error) {
    if (!run.signal.aborted) throw error;
    say("Cancelled.");
    return undefined;
  } finally {
    run.abort();
    running = undefined;
    show();
  }
}

async function openFiles(files: readonly File[]): Promise<void> {
  // The page is busy from the drop on, though a file's card comes only once its kind is known.
  find("drop").ariaBusy = "true";
  const [areRuns] = await Promise.all([Promise.all(files.map(isRun)), loaded]);
  const [run, recordings] = [files.find((_, at) => areRuns[at]), files.filter((_, at) => !areRuns[at])];
  if (recordings.length > 0) shelf.add(recordings);
  find("drop").ariaBusy = "false";
  if (run) toRepeat = await readRun(run);
  if (toRepeat) await repeat(toRepeat);
}

async function repeat(run: Run): Promise<void> {
  if (shelf.size === 0 && run.files.every(({ madeUp }) => madeUp)) await simulate();
  await shelf.settled();
  if (run !== toRepeat) return;
  const { matched, missing } = matchRun(run, shelf.people);
  if (missing.length > 0 || running) {
    const need = running
      ? "wait for this one and drop it again"
      : `drop ${missing.join(", ")}, as it was then`;
    say(`To repeat the run, ${need}.`, "question");
    return;
  }
  toRepeat = undefined;
  writeForm(run.form);
  for (const [index, saved] of run.files.entries()) matched[index]?.restore(saved);
  const comparison = await evaluate(matched);
  if (comparison) say(compareRun(run, comparison));
}

async function simulate(): Promise<void> {
  say("Simulating…");
  const fileOf = async (_: unknown, person: number): Promise<File> =>
    new File([await computing.run("simulate", person)], `simulated-${person + 1}.npz`);
  const files = await Promise.all(Array.from({ length: SIMULATED_PEOPLE }, fileOf));
  say("");
  shelf.add(files, true);
}

async function trySimulated(): Promise<void> {
  await simulate();
  if (shelf.people.every((person) => person.simulated)) await evaluate();
}

async function offerProfiles(): Promise<void> {
  const [store, list] = [openProfiles(), find("profiles", HTMLSelectElement)];
  // Where the browser blocks storage, there are no profiles to offer.
  const calibrated = (await store.list().catch(() => [])).filter(({ trialCount }) => trialCount > 0);
  const options = calibrated.map(
    ({ id, name, trialCount }) => new Option(`${name} (${counted(trialCount, "trial")})`, id),
  );
  list.replaceChildren(new Option("Open a speller profile…", ""), ...options);
  list.hidden = options.length === 0;
  const open = async (id: string): Promise<void> => {
    const profile = await store.load(id);
    if (!profile) throw new Error("That profile has been deleted.");
    await openFiles([new File([writeProfile(profile)], profile.name + PROFILE_EXTENSION)]);
  };
  list.onchange = () => {
    if (list.value) attempt(open(list.value));
    list.value = "";
  };
}

function acceptDrops(): void {
  const mark = (isOver: boolean) => (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", isOver);
    if (event.type === "drop") attempt(openFiles([...event.dataTransfer.files]));
  };
  addEventListener("dragover", mark(true));
  addEventListener("dragleave", mark(false));
  addEventListener("drop", mark(false));
}

const loaded = init().then(() => {
  listMethods(show);
});
attempt(loaded);
settingsForm.before(findings.element, review.session);
results.after(review.element);
attempt(offerProfiles());
acceptDrops();
find("choose", HTMLElement).onclick = () => {
  fileInput.click();
};
find("simulate", HTMLElement).onclick = () => {
  attempt(loaded.then(trySimulated));
};
find("remove-all").onclick = () => {
  running?.abort();
  [toRepeat, evaluated] = [undefined, undefined];
  shelf.removeAll();
  results.replaceChildren();
  say("");
};
cancelButton.onclick = () => running?.abort();
fileInput.onchange = () => {
  attempt(openFiles([...(fileInput.files ?? [])]));
  fileInput.value = "";
};
settingsForm.onchange = ({ target }) => {
  if (target === settingsForm.elements.namedItem("windows")) shelf.recut();
  show();
};
settingsForm.onsubmit = (event) => {
  event.preventDefault();
  attempt(loaded.then(() => evaluate()));
};
