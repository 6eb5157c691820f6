// `auto` beside the published methods, on real EEG. Arguments pick some of the tables.

import { init } from "ssvep-wasm/decode";
import { fail } from "../scripts/lib/shell.js";
import { calibrated } from "./accuracy/calibrated.js";
import { changes, hazards, inUse } from "./accuracy/learning.js";
import { hasRecordings } from "./lib/recordings.js";

/** @type {Record<string, () => void>} */
const tables = { calibrated, learning: inUse, hazards, changes };

if (!hasRecordings) fail("the real recordings are absent; SSVEP_DATA names their folder");
await init();
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(tables)) {
  (tables[name] ?? fail(`there is no table "${name}"; choose from ${Object.keys(tables).join(", ")}`))();
}
