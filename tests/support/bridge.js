// The bridge and its senders as processes. LSL's discovery stays on loopback.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { bridgeFolder, ensureBridgePython } from "../../scripts/lib/python.js";

const python = ensureBridgePython();
const env = { ...process.env, LSLAPICFG: join(bridgeFolder, "tests/lsl_api.cfg"), PYTHONPATH: bridgeFolder };

/** Runs Python until the test ends. `said(text)` waits for a line of its output with that text. */
export function startPython(t, ...args) {
  const child = spawn(python, args, { env, stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const stop = () => (child.kill(), exited);
  t.after(stop);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function said(text) {
    for (;;) {
      const { value, done } = await lines.next();
      assert.ok(!done, `Python ended without saying "${text}"`);
      if (value.includes(text)) return value;
    }
  }
  return { said, stop, tell: (line) => child.stdin.write(`${line}\n`) };
}

export async function startBridge(t, ...args) {
  const line = await startPython(t, "-m", "ssvep_bridge", ...args, "--port", "0").said("ws://");
  return line.split(" ").at(-1);
}
