/** All that a gaze control says, in English. A name in braces stands for a number. */
export const ENGLISH = {
  consentTitle: "Flickering light can cause seizures",
  consentWarning:
    "Parts of this page are about to flicker at rates that can provoke a seizure, even in someone who has never had one. Do not go on if you, or anyone who can see this screen, has epilepsy or is sensitive to flashing light.",
  consentStop: "Stop if you feel dizzy or unwell, or if your sight changes. Esc ends the flicker at once.",
  consentGentle:
    "Gentle flickers a sparse texture, which keeps within the WCAG limit on flashing. That lowers the risk and does not remove it. Nobody has tried it on a person yet, and the response will probably be weaker.",
  consentStrong: "Strong flickers whole targets from black to white, far beyond that limit.",
  consentReducedMotion: "This device asks for reduced motion. If flicker may trouble you, cancel.",
  agreeGentle: "Agree, with gentle flicker",
  agreeStrong: "Agree, with strong flicker",
  cancel: "Cancel",

  name: "Gaze control",
  stop: "Stop",
  dismiss: "Dismiss",
  wake: "Wake",
  useStrong: "Try strong flicker",

  starting: "Getting ready…",
  resting: "Relax with your eyes open: {count} s",
  cueing: "Look at the outlined target until its flicker ends: {count} to go.",
  cueNotFollowed: "You seemed to look elsewhere, so some cues are repeated: {count} to go.",
  cueWeak: "The response is weak, so a few longer cues follow. Look at the outlined target.",
  running: "Look at a target to choose it.",
  simulated: "The EEG is simulated: point at a target, and the simulated person looks at it.",
  paused: "Paused. Look at Wake to go on.",
  waking: "Keep looking at Wake.",
  noTargets: "There is nothing to choose by gaze just now.",
  tooManyTargets: "There are {count} targets, and gaze control takes at most 40.",
  lingering: "Look away and back to choose that again.",
  weakResponse:
    "The response is weak, so keep looking for up to {count} s. It may help to check the electrodes, sit closer and dim the room.",
  suggestStrong: "Strong flicker will probably give a stronger response.",
  sourceLost: "The EEG signal is lost. Waiting for it to come back.",
  sourceBack: "The EEG signal is back.",
  displayTrouble: "The display is missing frames, so trials are being repeated. Try closing other programs.",
  signalTrouble:
    "The EEG is flat or has gaps, so trials are being repeated. Check the electrodes and the connection.",
  learningFailed: "The last selection could not be learned from.",
  notKept: "What is learned cannot be kept in this browser.",
  sourceEnded: "The EEG signal is lost for good, so gaze control has stopped.",
  failed: "Gaze control has stopped because of an error.",
};

/** What a gaze control says. `{count}` stands for a number. */
export type GazeWords = typeof ENGLISH;

export const fill = (words: string, count: number): string => words.replace("{count}", String(count));
