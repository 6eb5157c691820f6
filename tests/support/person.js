// A simulated person behind a real WebSocket, whom the page takes for an amplifier like any other.
// The page learns where they look from the EEG alone, and gets no event from pointer or keyboard.
// Open it with `pacedBySender`: time then races while the person looks or rests, and is real between.

import { EventEmitter, once } from "node:events";
import { benchmarkTargets, init, Simulator } from "ssvep-wasm/decode";
import { binaryFrame, header, startSender } from "./sender.js";

const SAMPLE_RATE = 250;
/** Milliseconds after a cue that need not be waited for. */
const CUED_TRIAL = 2000;
const CHANNELS = ["PO7", "PO3", "O1", "Oz", "O2", "PO4", "PO8"];

/**
 * They follow every cue, and otherwise look at key number `person.gaze`, if any. `person.delay` makes their
 * response so many seconds later, and `person.loose` names an electrode that has come off.
 */
export async function seatPerson(t, targets) {
  await init();
  const { frequencies, phases } = targets ?? benchmarkTargets();
  const person = Object.assign(new EventEmitter(), { gaze: undefined, delay: 0, loose: undefined, cued: [] });
  let [now, busyUntil] = [0, 0];
  person.url = await startSender(t, (socket) => {
    const simulator = new Simulator({ sampleRate: SAMPLE_RATE, channels: CHANNELS.length, noise: 0.7 });
    socket.send(header({ name: "Test amplifier", channels: CHANNELS }));
    let [start, sent] = [undefined, 0];
    busyUntil = 0;

    function tick(time) {
      const passed = time - now;
      now = time;
      const count = Math.floor(((now - (start ??= now)) * SAMPLE_RATE) / 1000) - sent;
      const isLoose = (at) => CHANNELS[at % CHANNELS.length] === person.loose;
      const values = count > 0 && simulator.read(count).map((value, at) => (isLoose(at) ? 0 : value));
      if (values) socket.send(binaryFrame(1, sent, values));
      sent += count;
      const answer = () => socket.send(JSON.stringify({ type: "tick" }));
      if (person.gaze !== undefined || now < busyUntil) return answer();
      person.emit("idle");
      setTimeout(answer, Math.min(passed, 50));
    }

    socket.on("message", (text) => {
      const { type, now: pageTime, label = "", sample } = JSON.parse(text);
      if (type === "tick") return tick(pageTime);
      const [event, number] = label.split(" ");
      const time = sample / SAMPLE_RATE;
      const key = number ?? person.gaze;
      if (event === "onset" && number) {
        person.cued.push(number);
        busyUntil = now + CUED_TRIAL;
      }
      if (event === "onset" && key !== undefined)
        simulator.lookAt({ frequency: frequencies[key], phase: phases[key], onset: time + person.delay });
      else if (["onset", "selected", "spoiled"].includes(event)) simulator.lookAway(time);
      if (event === "selected") person.emit("selected", Number(number));
    });
  });

  /** Looks at nothing for so many of the page's seconds. */
  person.rest = async (seconds) => {
    busyUntil = now + 1000 * seconds;
    await once(person, "idle");
  };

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
