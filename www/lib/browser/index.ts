// `ssvep-wasm/browser`: live sources of EEG, flicker and trials, and decoding off the main thread.

export { hasWebBluetooth } from "./bluetooth.js";
export { connect } from "./connect.js";
export { DecoderWorker, type WorkerModel, type WorkerSelector } from "./decoder.js";
export type { Recorder } from "./recorder.js";
export { hasWebSerial } from "./serial.js";
export { deleteSession, listSessions } from "./session-files.js";
export type { Source } from "./source.js";
export type * from "./source-types.js";
export { createStimulus, type Interruption, type Stimulus, type StimulusOptions } from "./stimulus.js";
export { type Decider, type Spoilage, TrialLoop, type TrialLoopOptions } from "./trial-loop.js";
