import { init } from "ssvep-wasm";
import { openProfiles, PROFILE_EXTENSION, writeProfile } from "../profiles/index.js";
import { find } from "../ui/dom.js";
import { Comparison } from "./comparison.js";
import { Shelf } from "./data/shelf.js";
import { showResults } from "./results/view.js";
import { Review } from "./review/review.js";
import { listMethods, readSettings, settingsForm } from "./settings.js";
import { counted, messageOf } from "./text.js";
import { computing } from "./work/lanes.js";

const SIMULATED_PEOPLE = 4;

const runButton = find("run", HTMLButtonElement);
const cancelButton = find("cancel", HTMLButtonElement);
const progress = find("progress", HTMLProgressElement);
const status = find("status", HTMLElement);
const fileInput = find("files", HTMLInputElement);
const results = find("results", HTMLElement);

const review = new Review();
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

function show(): void {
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
  const fields = Array.from(settingsForm.querySelectorAll("input"), ({ value, checked }) => [value, checked]);
  return JSON.stringify([fields, shelf.people.map((one) => [one.name, one.validRecipe(), one.leftOut])]);
}

function say(message: string, className = ""): void {
  Object.assign(status, { textContent: message, className });
}

function attempt(action: Promise<void>): void {
  action.catch((error: unknown) => {
    say(messageOf(error), "problem");
  });
}

async function evaluate(): Promise<void> {
  if (running) return;
  const settings = readSettings();
  const run = (running = new AbortController());
  progress.removeAttribute("value");
  show();
  say("Reading…");
  try {
    await Promise.race([shelf.settled(), new Promise((resolve) => (run.signal.onabort = resolve))]);
    const ready = shelf.people.filter(({ description }) => description.trials);
    const unready = shelf.people.length - ready.length;
    if (ready.length === 0) throw new Error("No file has trials yet. Each file's card says what it needs.");
    const comparison = await Comparison.load(ready, settings, run.signal);
    evaluated = inputs();
    say("Evaluating…");
    await showResults(results, comparison, run.signal, (share) => (progress.value = share));
    const trials = ready.flatMap(({ leftOut }) => leftOut).length;
    const omissions = [
      ...(unready > 0 ? [`${counted(unready, "file")} without trials`] : []),
      ...(trials > 0 ? [counted(trials, "trial")] : []),
    ];
    const leftOut = omissions.length > 0 ? ` Left out: ${omissions.join(", and ")}.` : "";
    say(`Evaluated ${counted(ready.length, "file")}, leaving one block out at a time.${leftOut}`);
  } catch (error) {
    if (!run.signal.aborted) throw error;
    say("Cancelled.");
  } finally {
    run.abort();
    running = undefined;
    show();
  }
}

function addFiles(files: readonly File[]): void {
  attempt(
    loaded.then(() => {
      shelf.add(files);
    }),
  );
}

async function simulate(): Promise<void> {
  say("Simulating…");
  const fileOf = async (_: unknown, person: number): Promise<File> =>
    new File([await computing.run("simulate", person)], `simulated-${person + 1}.npz`);
  const files = await Promise.all(Array.from({ length: SIMULATED_PEOPLE }, fileOf));
  say("");
  shelf.add(files, true);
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
    addFiles([new File([writeProfile(profile)], profile.name + PROFILE_EXTENSION)]);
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
    if (event.type === "drop") addFiles([...event.dataTransfer.files]);
  };
  addEventListener("dragover", mark(true));
  addEventListener("dragleave", mark(false));
  addEventListener("drop", mark(false));
}

const loaded = init().then(listMethods);
attempt(loaded);
results.after(review.element);
attempt(offerProfiles());
acceptDrops();
find("choose", HTMLElement).onclick = () => {
  fileInput.click();
};
find("simulate", HTMLElement).onclick = () => {
  attempt(loaded.then(simulate));
};
cancelButton.onclick = () => running?.abort();
fileInput.onchange = () => {
  addFiles([...(fileInput.files ?? [])]);
  fileInput.value = "";
};
settingsForm.onchange = ({ target }) => {
  if (target === settingsForm.elements.namedItem("windows")) shelf.recut();
  show();
};
settingsForm.onsubmit = (event) => {
  event.preventDefault();
  attempt(loaded.then(evaluate));
};
