import instantiate from "../../wasm/readers.js";
import { WasmModule } from "./runtime.js";

export const readers = new WasmModule(
  "readers",
  () => new URL("../../wasm/readers_bg.wasm", import.meta.url),
  instantiate,
);
