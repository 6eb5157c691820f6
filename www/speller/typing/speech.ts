// Saying the text aloud.

import { showStatus } from "../notices.js";

/** A voice on this machine, for the browser's language if there is one. Other voices send the text away. */
function localVoice(): SpeechSynthesisVoice | undefined {
  const local = speechSynthesis.getVoices().filter((voice) => voice.localService);
  const language = navigator.language.slice(0, 2);
  const fitting = local.filter(({ lang }) => lang.startsWith(language));
  return fitting.find((voice) => voice.default) ?? fitting[0] ?? local[0];
}

let speaking: SpeechSynthesisUtterance | undefined;

export function speak(text: string): void {
  if (!("speechSynthesis" in globalThis)) {
    showStatus("This browser cannot speak.", "bad");
    return;
  }
  // Voices spell out words in capitals.
  const words = text.trim().toLowerCase();
  if (words === "") {
    showStatus("There is nothing to say yet.", "warn");
    return;
  }
  showStatus("Speaking…", "good");
  // A gaze that lingers on the key must not start the sentence again.
  if (speechSynthesis.speaking && speaking?.text === words) return;

  speechSynthesis.cancel();
  speaking = new SpeechSynthesisUtterance(words);
  speaking.voice = localVoice() ?? null;
  speaking.onerror = ({ error }) => {
    if (error !== "interrupted" && error !== "canceled")
      showStatus(`The browser could not speak (${error}). Check that a voice is installed.`, "bad");
  };
  speechSynthesis.speak(speaking);
}

// Browsers list their voices some time after they are first asked.
if ("speechSynthesis" in globalThis) speechSynthesis.getVoices();
