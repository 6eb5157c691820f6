// Running the Python toolboxes on a job.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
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

/**
 * Runs a script of `benches/peers` on one thread, installing its environment if need be.
 * @param {keyof typeof environments} environment
 * @param {string} script
 * @param {string[]} args the folder of the job comes first
 * @returns {unknown} the JSON that it prints
 */
export function runPeer(environment, script, ...args) {
  const python = ensureEnvironment(environment, environments[environment]);
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };
  const path = join(root, `benches/peers/${script}.py`);
  return JSON.parse(execFileSync(python, [path, ...args], { env, encoding: "utf8" }));
}
