// Writes tests/fixtures/peers: simulated EEG, and the scores that other toolboxes give it.
//
//   npm run bench -- references <Model/MSI.py of github.com/YuDongPan/Canonical_Classifier>

import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import * as library from "ssvep-wasm/decode";
import { fail, root } from "../scripts/lib/shell.js";
import { makeJob } from "./lib/job.js";
import { runPeer, writeJob } from "./lib/peers.js";

const msi = process.argv[2] ?? fail("give the path of Model/MSI.py from YuDongPan/Canonical_Classifier");
const folder = join(root, "tests/fixtures/peers");
mkdirSync(folder, { recursive: true });

await library.init();
writeJob(makeJob(library, { targets: 6, channels: 4, window: 0.5, blocks: 3 }), folder);
const scores = {
  "SSVEP Analysis Toolbox": runPeer("toolbox", "toolbox_scores", folder),
  MetaBCI: runPeer("peers", "metabci_scores", folder),
  pyRiemann: runPeer("peers", "pyriemann_scores", folder),
  Canonical_Classifier: runPeer("toolbox", "msi_scores", folder, resolve(msi)),
};
writeFileSync(join(folder, "scores.json"), `${JSON.stringify(scores).replaceAll('{"options"', "\n$&")}\n`);
