// Running the Python toolboxes on a job.

import { execFileSync, spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ensureEnvironment } from "../../scripts/lib/python.js";
import { root } from "../../scripts/lib/shell.js";

/** The Toolbox needs an older NumPy than the rest, and two of them declare far more than they import. */
const environments = {
  peers: [
    ["meegkit==0.2.0", "mne"],
    ["--no-deps", "metabci==0.2.0"],
  ],
  toolbox: [
    "numpy==1.23.5 scipy<1.12 scikit-learn<1.4 matplotlib<3.9 joblib py7zr pooch mat73 tqdm".split(" "),
    ["--no-deps", "ssvepanalysistoolbox==0.0.5"],
  ],
};

/**
 * Leaves a job where `benches/peers/job.py` reads it.
 * @param {ReturnType<typeof import("./job.js").makeJob>} job
 * @param {string} folder
 */
export function writeJob(job, folder) {
  const withoutSamples = JSON.stringify(job, (key, value) => (key === "data" ? undefined : value));
  writeFileSync(join(folder, "job.json"), withoutSamples);
  writeFileSync(join(folder, "calibration.f64"), job.calibration.data);
  writeFileSync(join(folder, "test.f64"), job.test.data);
}

const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };

/** @type {(environment: keyof typeof environments) => string} */
const pythonOf = (environment) => ensureEnvironment(environment, environments[environment]);
/** @type {(script: string) => string} */
const pathOf = (script) => join(root, `benches/peers/${script}.py`);

/**
 * Runs a script of `benches/peers` on one thread, installing its environment if need be.
 * @param {keyof typeof environments} environment
 * @param {string} script
 * @param {string[]} args the folder of the job comes first
 * @returns {unknown} the JSON that it prints
 */
export function runPeer(environment, script, ...args) {
  return JSON.parse(
    execFileSync(pythonOf(environment), [pathOf(script), ...args], { env, encoding: "utf8" }),
  );
}

/**
 * Like `runPeer`, for a script that stays to answer questions.
 * @param {keyof typeof environments} environment
 * @param {string} script
 * @param {string} folder
 * @returns {import("./job.js").Contender}
 */
export function startPeer(environment, script, folder) {
  const peer = spawn(pythonOf(environment), [pathOf(script), folder], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const answers = createInterface(peer.stdout)[Symbol.asyncIterator]();
  return {
    async measure(method, step) {
      peer.stdin.write(`${method} ${step}
`);
      const { value, done } = await answers.next();
      if (done) throw new Error(`${script}.py ended early`);
      return JSON.parse(value) ?? undefined;
    },
    close: () => void peer.stdin.end(),
  };
}
