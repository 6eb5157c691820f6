import { init } from "ssvep-wasm/decode";
import { PROFILE_EXTENSION, ProfileStore, writeProfile } from "../profiles/index.js";
import { compare } from "./comparison.js";
import { Shelf } from "./data/shelf.js";
import { find } from "../ui/dom.js";
import { Details } from "./results/details.js";
import { overview } from "./results/overview.js";
import { listMethods, readSettings, settingsForm } from "./settings.js";
import { counted, messageOf } from "./text.js";
import { computing } from "./work/lanes.js";

const SIMULATED_PEOPLE = 4;

const runButton = find("run", HTMLButtonElement);
const cancelButton = find("cancel", HTMLButtonElement);
const progress = find("progress", HTMLProgressElement);
const status = find("status", HTMLElement);
const fileInput = find("files", HTMLInputElement);

const shelf = new Shelf(find("datasets", HTMLElement), showControls);
let running: AbortController | undefined;

function showControls(): void {
  runButton.disabled = running !== undefined || shelf.people.length === 0;
  cancelButton.hidden = progress.hidden = !running;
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
  showControls();
  say("Reading…");
  try {
    await Promise.race([shelf.settled(), new Promise((resolve) => (run.signal.onabort = resolve))]);
    const ready = shelf.people.filter(({ description }) => description.trials);
    const unready = shelf.people.length - ready.length;
    if (ready.length === 0) throw new Error("No file has trials yet. Each file's card says what it needs.");
    const comparison = await compare(ready, settings, run.signal, (share) => {
      if (progress.position < 0) say("Evaluating…");
      progress.value = share;
    });
    find("results", HTMLElement).replaceChildren(overview(comparison), new Details(comparison).element);
    const leftOut = unready > 0 ? ` Left out: ${counted(unready, "file")} without trials.` : "";
    say(`Evaluated ${counted(ready.length, "file")}, leaving one block out at a time.${leftOut}`);
  } catch (error) {
    if (!run.signal.aborted) throw error;
    say("Cancelled.");
  } finally {
    run.abort();
    running = undefined;
    showControls();
  }
}

async function simulate(): Promise<void> {
  const archives = await computing.run("simulate", SIMULATED_PEOPLE);
  shelf.add(
    archives.map((bytes, index) => new File([bytes], `simulated-${index + 1}.npz`)),
    true,
  );
  if (shelf.people.every((person) => person.simulated)) await evaluate();
}

async function offerProfiles(): Promise<void> {
  const [store, list] = [new ProfileStore(), find("profiles", HTMLSelectElement)];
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
    shelf.add([new File([writeProfile(profile)], profile.name + PROFILE_EXTENSION)]);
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
    if (event.type === "drop") shelf.add([...event.dataTransfer.files]);
  };
  addEventListener("dragover", mark(true));
  addEventListener("dragleave", mark(false));
  addEventListener("drop", mark(false));
}

const loaded = init().then(listMethods);
attempt(loaded);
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
  shelf.add([...(fileInput.files ?? [])]);
  fileInput.value = "";
};
settingsForm.onchange = ({ target }) => {
  if (target === settingsForm.elements.namedItem("windows")) shelf.recut();
};
addEventListener("change", ({ target }) => {
  const results = find("results", HTMLElement);
  if (running || !results.hasChildNodes() || results.contains(target as Node)) return;
  say("The results below are from before this change.", "question");
});
settingsForm.onsubmit = (event) => {
  event.preventDefault();
  attempt(loaded.then(evaluate));
};
