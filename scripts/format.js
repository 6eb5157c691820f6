import { nodeTool, run } from "./lib/shell.js";
import { ensureNodePackages } from "./lib/toolchain.js";

ensureNodePackages();
run(["cargo", "fmt"]);
run(nodeTool("prettier/bin/prettier.cjs", "--write", "--log-level", "warn", "."));
