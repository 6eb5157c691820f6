import instantiate from "../../wasm/decoders.js";
import { WasmModule } from "./runtime.js";

export const decoders = new WasmModule(
  "decoders",
  () => new URL("../../wasm/decoders_bg.wasm", import.meta.url),
  instantiate,
);
