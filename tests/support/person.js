// A simulated person behind a real WebSocket, whom the page takes for an amplifier like any other.
// The page learns where they look from the EEG alone, and gets no event from pointer or keyboard.

import { EventEmitter, once } from "node:events";
import { benchmarkTargets, init, Simulator } from "ssvep-wasm/decode";
import { binaryFrame, header, startSender } from "./sender.js";

const SAMPLE_RATE = 250;
const CHANNELS = ["PO7", "PO3", "O1", "Oz", "O2", "PO4", "PO8"];

/**
 * They follow every cue, and otherwise look at key number `person.gaze`, if any. `person.delay` makes their
 * response so many seconds later, and `person.loose` names an electrode that has come off.
 */
export async function seatPerson(t, targets) {
  await init();
  const { frequencies, phases } = targets ?? benchmarkTargets();
  const person = Object.assign(new EventEmitter(), { gaze: undefined, delay: 0, loose: undefined, cued: [] });
  person.url = await startSender(t, (socket) => {
    const simulator = new Simulator({ sampleRate: SAMPLE_RATE, channels: CHANNELS.length, noise: 0.7 });
    socket.send(header({ name: "Test amplifier", channels: CHANNELS }));
    const start = performance.now();
    let sent = 0;
    const timer = setInterval(() => {
      const count = Math.floor(((performance.now() - start) * SAMPLE_RATE) / 1000) - sent;
      if (count === 0) return;
      const isLoose = (at) => CHANNELS[at % CHANNELS.length] === person.loose;
      const values = simulator.read(count).map((value, at) => (isLoose(at) ? 0 : value));
      socket.send(binaryFrame(1, sent, values));
      sent += count;
    }, 10);

    socket.on("close", () => clearInterval(timer));
    socket.on("message", (text) => {
      const { label = "", sample } = JSON.parse(text);
      const [event, number] = label.split(" ");
      const time = sample / SAMPLE_RATE;
      const key = number ?? person.gaze;
      if (event === "onset" && number) person.cued.push(number);
      if (event === "onset" && key !== undefined)
        simulator.lookAt({ frequency: frequencies[key], phase: phases[key], onset: time + person.delay });
      else if (["onset", "selected", "spoiled"].includes(event)) simulator.lookAway(time);
      if (event === "selected") person.emit("selected", Number(number));
    });
  });

  /** Looks at the key of this name until some key is selected, and tells whether it was that one. */
  person.tryKey = async (page, name) => {
    const key = (await keyNames(page)).indexOf(name);
    if (key < 0) throw new Error(`no key is named "${name}"`);
    person.gaze = key;
    const [selected] = await once(person, "selected", { signal: AbortSignal.timeout(120_000) });
    person.gaze = undefined;
    return selected === key;
  };

  /** Brings the text to `wanted` as a person would, with suggestions and mending. Gives the keys used. */
  person.write = async (page, wanted) => {
    const used = [];
    for (let text; (text = await page.locator("#typed").textContent()) !== wanted;) {
      if (used.length > 3 * wanted.length + 5) throw new Error(`"${text}" never became "${wanted}"`);
      const names = await keyNames(page);
      const [, word] = /^(\S+) /.exec(wanted.slice(text.lastIndexOf(" ") + 1)) ?? [];
      const suggestion = names.find((name) => name === `Suggestion: ${word}`);
      const name = wanted.startsWith(text)
        ? (suggestion ?? wanted[text.length].replace(" ", "Space"))
        : "Delete";
      used.push(name);
      await person.tryKey(page, name);
    }
    return used;
  };
  return person;
}

/** The name of each key, or nothing for one that is hidden. */
export const keyNames = (page) =>
  page
    .locator(".key")
    .evaluateAll((keys) =>
      keys.map((key) => (key.checkVisibility() ? (key.ariaLabel ?? key.textContent) : "")),
    );
