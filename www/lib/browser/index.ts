// `ssvep-wasm/browser`: live sources of EEG, and decoding off the main thread.

export { connect } from "./connect.js";
export { DecoderWorker, type WorkerModel } from "./decoder.js";
export { hasWebSerial } from "./serial.js";
export type { Source } from "./source.js";
export type * from "./source-types.js";
