// `npm run bench` compares speed with the Python toolboxes; `npm run bench -- <name>` runs another.

import { buildPackage } from "./lib/build.js";
import { fail, run } from "./lib/shell.js";
import { filesIn } from "./lib/stamp.js";

const [name = "speed", ...args] = process.argv.slice(2);
const names = filesIn("benches").flatMap((path) => /^benches\/(\w+)\.js$/.exec(path)?.[1] ?? []);
if (!names.includes(name)) fail(`there is no benchmark "${name}"; choose from ${names.join(", ")}`);

await buildPackage();
run([process.execPath, `benches/${name}.js`, ...args]);
