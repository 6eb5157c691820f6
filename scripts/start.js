// `npm start`: builds what is missing, then serves the pages and the simulated amplifier.

import { parseArgs } from "node:util";
import { buildSite } from "./lib/build.js";
import { fail, say } from "./lib/shell.js";

const USUAL_PORT = 8080;
const USAGE = "usage: npm start -- [--port NUMBER] [--host ADDRESS] [--origin https://example.org]...";

function readFlags() {
  try {
    return parseArgs({
      options: {
        port: { type: "string" },
        host: { type: "string" },
        origin: { type: "string", multiple: true },
      },
    }).values;
  } catch (error) {
    return fail(`${/** @type {Error} */ (error).message}\n${USAGE}`);
  }
}

const { port = process.env.PORT, host, origin: origins } = readFlags();
if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65_536))
  fail(`the port is "${port}"; give a number from 0 to 65535`);

await buildSite({ quick: true });
// The server imports the package and its dependencies, which exist only now.
const { startServer } = await import("./server/index.js");

const server = await startServer({ port: Number(port ?? USUAL_PORT), host, origins })
  .catch((/** @type {NodeJS.ErrnoException} */ error) => {
    if (error.code !== "EADDRINUSE" || port !== undefined) throw error;
    say(`Port ${USUAL_PORT} is taken, so using another. Browsers keep separate profiles for each port.`);
    return startServer({ host, origins });
  })
  .catch((/** @type {Error} */ error) => fail(`cannot serve: ${error.message}\n${USAGE}`));

console.log(`
  Speller              ${server.url}
  Monitor              ${server.url}monitor/
  Analysis             ${server.url}analysis/
  Manual               ${server.url}manual/
  Simulated amplifier  ${server.amplifierUrl}

Ctrl+C stops the server.`);
