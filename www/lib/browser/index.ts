// `ssvep-wasm/browser`: live sources of EEG, flicker and trials, and decoding off the main thread.

export { stackEpochs, type StackOptions } from "../decoding/stacking.js";
export type { Decision } from "../decoding/selector.js";
export { hasWebBluetooth } from "./devices/bluetooth.js";
export { connect } from "./connect.js";
export { DecoderWorker, type WorkerModel, type WorkerSelector } from "./decoder/decoder.js";
export type { Recorder } from "./source/recorder.js";
export { hasWebSerial } from "./devices/serial.js";
export { deleteSession, listSessions } from "./source/session-files.js";
export type { Source } from "./source/source.js";
export type * from "./source/types.js";
export type { Look } from "./stimulus/overlay.js";
export type { Box, Part, Place } from "./stimulus/places.js";
export {
  createStimulus,
  type Interruption,
  measureRefreshRate,
  type Stimulus,
  type StimulusOptions,
} from "./stimulus/stimulus.js";
export { type Decider, type Spoilage, TrialLoop, type TrialLoopOptions } from "./trials/trial-loop.js";
export { type Sighting, watch, type WatchOptions } from "./watching/watch.js";
export { createGazeControl, type GazeControl } from "./control/gaze-control.js";
export type * from "./control/types.js";
export type { GazeWords } from "./control/words.js";
export type { Novelty } from "./loop/conditions.js";
export { fitsAlike } from "./loop/fitting.js";
export * from "./loop/gaze-loop.js";
export type * from "./loop/notice.js";
export { ProfileStore, type ProfileSummary } from "./loop/profile-store.js";
export type {
  CalibrationTrial,
  Conditions,
  GazeProfile,
  GazeSettings,
  Lesson,
  Montage,
  ProfileKeeper,
} from "./loop/profile.js";
