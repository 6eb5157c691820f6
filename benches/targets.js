// `designTargets` against the speller's fixed layouts, on simulated people.

import { designTargets, init } from "ssvep-wasm/decode";
import { accuracyOf, fixedLayouts } from "./lib/layouts.js";
import { percent, printTable } from "./lib/table.js";

await init();
const people = [0, 1, 2, 3];

/** @type {[string, import("./lib/layouts.js").Decoding][]} */
const decodings = [
  ["`auto`, no calibration, 1 s", { method: "auto", window: 1, calibrationBlocks: 0 }],
  ["`auto`, 1 block, 0.5 s", { method: "auto", window: 0.5, calibrationBlocks: 1 }],
  ["`cca`, 1 s", { method: "cca", window: 1, calibrationBlocks: 0 }],
  ["`etrca`, 4 blocks, 0.5 s", { method: "etrca", window: 0.5, calibrationBlocks: 4 }],
];

const rows = decodings.map(([name, decoding]) => [
  name,
  ...fixedLayouts().flatMap((fixed) =>
    [fixed, designTargets(fixed.frequencies.length)].map((targets) =>
      percent(accuracyOf(targets, decoding, people)),
    ),
  ),
]);
const columns = fixedLayouts().flatMap(({ frequencies: { length } }) => [
  `${length} fixed`,
  `${length} designed`,
]);
printTable(["Decoder", ...columns], rows);
