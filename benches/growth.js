// How time and memory grow when one size of the standard job is made ten times larger.

import { execFileSync } from "node:child_process";
import * as library from "ssvep-wasm/decode";
import instantiate from "../dist/wasm/decoders.js";
import { makeJob, standard, timeMethod } from "./lib/job.js";
import { printTable, rounded } from "./lib/table.js";

/** @typedef {{ fit: number, predict: number, memory: number }} Cost */

const sizes = /** @type {const} */ (["targets", "channels", "window", "blocks"]);
const kinds = /** @type {const} */ (["fit", "predict", "memory"]);
const [chosen, size] = process.argv.slice(2);

/** wasm memory never shrinks, so each measurement has a process of its own. */
const measure = (/** @type {string} */ method, /** @type {object} */ size) =>
  /** @type {Cost} */ (
    JSON.parse(
      execFileSync(process.execPath, [process.argv[1] ?? "", method, JSON.stringify(size)], {
        encoding: "utf8",
      }),
    )
  );

if (chosen && size) {
  await library.init();
  const times = timeMethod(
    library,
    makeJob(library, JSON.parse(size)),
    /** @type {library.Method} */ (chosen),
    { budget: 300 },
  );
  const { memory } = await instantiate();
  console.log(JSON.stringify({ ...times, memory: memory.buffer.byteLength }));
} else {
  const rows = ["auto", "cca", "etrca", "tdca"].flatMap((method) => {
    const base = measure(method, standard);
    const costs = sizes.map((name) => measure(method, { ...standard, [name]: 10 * standard[name] }));
    return kinds.map((kind) => [
      `\`${method}\` ${kind}`,
      ...costs.map((cost) => rounded(cost[kind] / base[kind])),
    ]);
  });
  printTable(["Factor", ...sizes.map((name) => `10 x ${name}`)], rows);
}
