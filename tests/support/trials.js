export * from "../../benches/lib/trials.js";
export { openVep } from "./recordings.js";
