// `npm test` runs the usual stages, and `npm run test:full` the long ones. `npm test -- lint native` picks some.

import { runJobs } from "./lib/jobs.js";
import { fail, say } from "./lib/shell.js";
import { longStages, usualStages } from "./lib/stages.js";
import { ensureNodePackages } from "./lib/toolchain.js";

const stages = { ...usualStages, ...longStages };
const named = process.argv.slice(2).filter((name) => name !== "--full");
const chosen =
  named.length > 0 ? named : Object.keys(process.argv.includes("--full") ? longStages : usualStages);
const unknown = chosen.find((name) => !Object.hasOwn(stages, name));
if (unknown) fail(`there is no stage "${unknown}"; choose from ${Object.keys(stages).join(", ")}`);

// Leaving by `exit` ends the jobs too.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

ensureNodePackages();
const outcomes = [...(await runJobs(chosen.flatMap((name) => stages[name]?.() ?? [])))];

const output = outcomes.map(([, { output }]) => output).join("");
/** Adds up the closing lines of Node's runner, Cargo and pytest. @param {RegExp[]} patterns */
const total = (...patterns) =>
  patterns
    .flatMap((pattern) => [...output.matchAll(pattern)])
    .reduce((sum, [, count]) => sum + Number(count), 0);
const passed = total(/ℹ pass (\d+)/g, /(\d+) passed\b/g);
const failed = total(/ℹ (?:fail|cancelled) (\d+)/g, /(\d+) failed\b/g);
const skipped = total(/ℹ skipped (\d+)/g, /(\d+) (?:ignored;|skipped in)/g);

const failures = outcomes.filter(([, { passed }]) => !passed).map(([{ name }]) => name);
say(`${chosen.join(", ")} took ${(performance.now() / 60_000).toFixed(1)} minutes`);
console.log(`${passed} passed, ${failed} failed, ${skipped} skipped`);
if (failures.length > 0) {
  console.error(`\nerror: these failed, or needed one that did:\n  ${failures.join("\n  ")}`);
  process.exitCode = 1;
}
