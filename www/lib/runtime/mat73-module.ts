import instantiate from "../../wasm/mat73.js";
import { WasmModule } from "./runtime.js";

/** The readers again, with HDF5 for MAT v7.3. It is fetched only when such a file turns up. */
export const mat73 = new WasmModule(
  "mat73",
  () => new URL("../../wasm/mat73_bg.wasm", import.meta.url),
  instantiate,
);
