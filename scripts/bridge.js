// `npm run bridge -- lsl`: installs what the bridge needs, and starts it.

import { bridgeFolder, ensureBridgePython } from "./lib/python.js";
import { run } from "./lib/shell.js";

run([ensureBridgePython(), "-m", "ssvep_bridge", ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
  env: { PYTHONPATH: bridgeFolder },
});
