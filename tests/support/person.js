// A simulated person behind a real WebSocket, in virtual time, whom the page takes for an amplifier like
// any other. The page learns where they look from the EEG alone, and gets no event from pointer or keyboard.
/* global until, wait */

import { benchmarkTargets, init, Simulator } from "ssvep-wasm/decode";
import { virtualTimeScript } from "./gaze-page.js";
import { installLight } from "./light.js";
import { binaryFrame, header, startSender } from "./sender.js";
import { openPage } from "./speller.js";
import { onTicks } from "./virtual-worker.js";

const SAMPLE_RATE = 250;
const CHANNELS = ["PO7", "PO5", "PO3", "O1", "Oz", "O2", "PO4", "PO6", "PO8"];

/** Runs in the page: `person`, who reads the screen and tells the sender at each tick what they look at. */
function installPerson() {
  const keys = () => [...document.querySelectorAll(".key")];
  const nameOf = (key) => key.ariaLabel ?? key.textContent;
  const named = (name) => keys().find((key) => !key.hidden && nameOf(key) === name);
  const read = (id) => document.getElementById(id).textContent;
  const lit = () => document.querySelector(".key.chosen");

  const person = (globalThis.person = {
    /** Gives the key that they look at when none is cued. */
    gaze: () => undefined,
    ignoresCues: false,
    cued: new Set(),
    /** For the sender. `delay` makes the response so many seconds later, and `loose` names an electrode. */
    body: { noise: 1, eyesClosed: false, delay: 0, loose: undefined, isInReach: true },
    keyNames: () => keys().flatMap((key) => (key.hidden ? [] : nameOf(key))),

    /** Looks at each of these keys until some key is chosen, and gives the names of those that were. */
    async choose(...names) {
      const chosen = [];
      for (const name of names) {
        person.gaze = () => named(name);
        await until(lit, 300);
        chosen.push(nameOf(lit()));
        person.gaze = () => undefined;
        await until(() => !lit());
      }
      return chosen;
    },

    /** Brings the text to `wanted`, with suggestions, mending and waking. Gives the keys used. */
    async write(wanted) {
      const used = [];
      for (let text; (text = read("typed")) !== wanted;) {
        if (used.length > 3 * wanted.length + 5) throw new Error(`"${text}" never became "${wanted}"`);
        const [, word] = /^(\S+) /.exec(wanted.slice(text.lastIndexOf(" ") + 1)) ?? [];
        const next = wanted.startsWith(text)
          ? [`Suggestion: ${word}`, wanted[text.length].replace(" ", "Space")]
          : ["Delete"];
        person.gaze = () => ["Wake", ...next, "Back"].map(named).find(Boolean);
        await until(lit, 300);
        used.push(nameOf(lit()));
        person.gaze = () => undefined;
        await until(() => !lit() || read("typed") === wanted);
      }
      await until(() => !lit());
      return used;
    },

    /** Stares for so many seconds at the spot where this key now is, whatever comes to lie there. */
    async stare(name, seconds, aside = 0) {
      const { x, y, width, height } = named(name).getBoundingClientRect();
      person.gaze = () => document.elementFromPoint(x + width / 2 + aside, y + height / 2).closest(".key");
      await wait(seconds);
      person.gaze = () => undefined;
    },
  });

  globalThis.orderForSender = () => {
    const cued = document.querySelector(".key.cued");
    if (cued) person.cued.add(cued);
    const isFlickering = document.querySelector("ssvep-flicker")?.shadowRoot.querySelector(":popover-open");
    const key = isFlickering && (cued && !person.ignoresCues ? cued : person.gaze());
    return { ...person.body, target: key ? keys().indexOf(key) : -1 };
  };
}

/** Answers each tick with the EEG up to it. */
function sendEeg(socket, options) {
  const { frequencies, phases } = benchmarkTargets();
  const simulator = new Simulator({ sampleRate: SAMPLE_RATE, channels: CHANNELS.length, ...options });
  let [sent, onset, gazedAt] = [0, 0, -1];
  socket.on("close", () => simulator.free());
  socket.on("message", (text) => {
    const { label = "", sample } = JSON.parse(text);
    if (label.startsWith("onset")) [onset, gazedAt] = [sample / SAMPLE_RATE, undefined];
  });
  onTicks(socket, (seconds, { target, ...body }) => {
    if (!body.isInReach) return socket.terminate();
    if (seconds === 0) socket.send(header({ name: "Test amplifier", channels: CHANNELS }));
    simulator.setNoise(body.noise);
    simulator.setEyesClosed(body.eyesClosed);

    const since = gazedAt === undefined ? onset : sent / SAMPLE_RATE;
    const frequency = frequencies[target];
    const phase = phases[target] + 2 * Math.PI * frequency * (since - onset);
    if (target !== gazedAt && target < 0) simulator.lookAway(since);
    else if (target !== gazedAt) simulator.lookAt({ frequency, phase, onset: since + body.delay });
    gazedAt = target;

    const count = Math.floor(seconds * SAMPLE_RATE) - sent;
    const isLoose = (at) => CHANNELS[at % CHANNELS.length] === body.loose;
    if (count > 0)
      socket.send(
        binaryFrame(
          1,
          sent,
          simulator.read(count).map((value, at) => (isLoose(at) ? 0 : value)),
        ),
      );
    sent += count;
  });
}

/**
 * Opens the speller of `hostWithVirtualWorker` in front of a person, whose amplifier is at `address`.
 * `options` are the simulator's.
 */
export async function seatPerson(t, browser, url, { prepare = "", ...options } = {}) {
  await init();
  let seed = options.seed ?? 1;
  const address = await startSender(t, (socket) => sendEeg(socket, { ...options, seed: seed++ }));
  const scripts = `${virtualTimeScript} (${installLight})({ paint: false }); (${installPerson})(); ${prepare}`;
  return { page: await openPage(t, browser, url, { realFrames: true, prepare: scripts }), address };
}

/** Connects, starts typing and agrees, with no time between the clicks. Gives the time of the first. */
export const startTyping = (page, address) =>
  page.evaluate(async (address) => {
    const start = performance.now();
    const field = document.querySelector("#socket-url");
    field.value = address;
    field.form.requestSubmit();
    for (const selector of ["#start-typing:enabled", "#consent[open] .primary"]) {
      await until(() => document.querySelector(selector));
      document.querySelector(selector).click();
    }
    return start;
  }, address);
