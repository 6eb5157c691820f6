// The call for help: a chime and a few words, again and again until somebody answers.

import { button, find } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { dismiss, notify } from "../notices.js";
import type { Store } from "../state.js";
import { isSpeaking, speak, unlockSpeech } from "./speech.js";

/** In Hz. Square waves this low wake sleepers, and people who no longer hear high notes. */
const NOTES = [520, 780, 520, 780, 520, 780];
/** In seconds. */
const NOTE_LENGTH = 0.3;
const PERIOD = 6;

let audio: AudioContext | undefined;

function wakeAudio(): AudioContext {
  audio ??= new AudioContext();
  audio.resume().catch(() => undefined);
  return audio;
}

/** Call it in a click or a key press. Without one, a page may make no sound. */
export function unlockSound(): void {
  unlockSpeech();
  wakeAudio();
}

function chime(context: AudioContext): OscillatorNode {
  const tone = new OscillatorNode(context, { type: "square" });
  for (const [index, note] of NOTES.entries())
    tone.frequency.setValueAtTime(note, context.currentTime + index * NOTE_LENGTH);
  tone.connect(context.destination);
  tone.start();
  tone.stop(context.currentTime + NOTES.length * NOTE_LENGTH);
  return tone;
}

function ring(store: Store, signal: AbortSignal): void {
  // An iPhone that is set to silent mutes any other kind of sound.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession) audioSession.type = "playback";
  let [tone, words]: [OscillatorNode?, ReturnType<typeof setTimeout>?] = [];

  function sound(): void {
    tone = chime(wakeAudio());
    words = setTimeout(
      () => {
        if (audio?.state === "running") dismiss("sound");
        else notify("sound", t("The browser keeps the call silent. Touch the screen or press a key once."));
        // The person may be saying what is wrong.
        if (!isSpeaking()) speak(t("I need help."), store.state.profile.settings);
      },
      1000 * NOTES.length * NOTE_LENGTH,
    );
  }
  sound();
  addEventListener("click", unlockSound, { signal });
  const repeats = setInterval(sound, 1000 * PERIOD);
  signal.addEventListener("abort", () => {
    clearInterval(repeats);
    clearTimeout(words);
    tone?.disconnect();
    dismiss("sound");
  });
}

/** The call goes on whatever becomes of the keys and the source. */
export function setUpCall(store: Store): void {
  let answered = new AbortController();
  const answer = (): void => {
    if (store.state.calling) store.update({ calling: false });
  };
  button("answer").onclick = answer;
  addEventListener("keydown", answer);
  button("try-call").onclick = () => {
    store.update({ calling: true });
  };
  store.watch(
    ({ calling }) => [calling],
    ({ calling }) => {
      find("call").hidden = !calling;
      answered.abort();
      if (calling) ring(store, (answered = new AbortController()).signal);
    },
  );
}
