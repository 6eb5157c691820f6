// `wasm-pack build`, for those who want the bindings without the npm package.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { scratchFolder, sh } from "../support/tarball.js";

test("plain wasm-pack build gives a typed module that decodes", () => {
  const folder = scratchFolder();
  sh(root, "wasm-pack", "build", "--mode", "no-install", "--out-dir", folder);
  assert.match(readFileSync(join(folder, "ssvep_wasm.d.ts"), "utf8"), /type Method = .*"etrca"/);

  const program = `
    import { RawModel, readRecording, simulate } from "./ssvep_wasm.js";
    const frequencies = [9, 11, 13];
    const { data, shape: [, ...shape], labels } = simulate({ noise: 0.1 }, { frequencies, blocks: 1 });
    const model = RawModel.fit({ method: "cca", sampleRate: 250, frequencies });
    const { label } = model.predict({ data: data.subarray(0, shape[0] * shape[1]), shape });
    console.log(label === labels[0], typeof readRecording);`;
  // wasm-pack's default output imports the wasm as a module, which Node 20 does behind a flag.
  const flags = ["--experimental-wasm-modules", "--input-type=module"];
  assert.equal(sh(folder, process.execPath, ...flags, "--eval", program).trim(), "true function");
});
