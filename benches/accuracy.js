// `auto` beside the published methods, on real EEG. Arguments pick tables, and sources for
// the first two.

import { init } from "ssvep-wasm/decode";
import { fail } from "../scripts/lib/shell.js";
import { calibrated, phases } from "./accuracy/calibrated.js";
import { changes, hazards, inUse } from "./accuracy/learning.js";
import { rhythms } from "./accuracy/rhythms.js";
import { SOURCES } from "./lib/people.js";
import { hasRecordings } from "./lib/recordings.js";
import { printChosen } from "./lib/table.js";

if (!hasRecordings) fail("the real recordings are absent; SSVEP_DATA names their folder");
await init();
const named = SOURCES.filter(({ name }) => process.argv.includes(name));
const sources = named.length > 0 ? named : SOURCES;
printChosen(
  {
    calibrated: () => calibrated(sources),
    learning: () => inUse(sources),
    phases,
    rhythms,
    hazards,
    changes,
  },
  process.argv.slice(2).filter((word) => !named.some(({ name }) => name === word)),
);
