// Runs commands side by side, and prints the output of each in one piece.

import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, constants, getPriority, setPriority } from "node:os";
import { dirname, join } from "node:path";
import { root, say } from "./shell.js";

/**
 * @typedef {object} Job
 * @property {string} name
 * @property {string[]} command
 * @property {string} [cwd]
 * @property {Record<string, string>} [env]
 * @property {Lane} [lane] `computing`, unless given
 * @property {Job} [needs] a job that must pass first
 */
/** @typedef {keyof typeof LANES} Lane */
/** @typedef {{ passed: boolean, output: string, seconds: number }} Outcome */

const { PRIORITY_NORMAL, PRIORITY_BELOW_NORMAL } = constants.priority;

/** Tests that follow a real clock spend most of their time waiting, and the rest get what they leave. */
const LANES = {
  live: { width: 2 * availableParallelism(), priority: PRIORITY_NORMAL },
  computing: { width: availableParallelism(), priority: PRIORITY_BELOW_NORMAL },
  // Those that judge timing cannot share the machine with the rest, and so go last.
  timed: { width: 1, priority: PRIORITY_NORMAL },
  // Cargo locks its folder, and uses every core by itself.
  cargo: { width: 1, priority: PRIORITY_BELOW_NORMAL },
};

/** A job that takes longer has hung. */
const PATIENCE = 40 * 60_000;
const timesFile = join(root, "target/job-seconds.json");

/**
 * @param {Job} job
 * @returns {Promise<Outcome>}
 */
function execute({ command: [program = "", ...args], cwd = root, env, lane = "computing" }) {
  const start = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: PATIENCE,
  });
  const priority = Math.max(LANES[lane].priority, getPriority());
  if (child.pid) setPriority(child.pid, priority);
  const end = () => child.kill();
  process.on("exit", end);

  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  child.on("error", (error) => (output += `${error.message}\n`));
  return new Promise((resolve) => {
    child.on("close", (status, signal) => {
      process.off("exit", end);
      if (signal) output += `It was ended by ${signal}.\n`;
      resolve({ passed: status === 0, output, seconds: (performance.now() - start) / 1000 });
    });
  });
}

/**
 * Runs the jobs and those that they need. Those that took longest last time start first.
 * @param {Job[]} wanted
 * @returns {Promise<Map<Job, Outcome>>}
 */
export async function runJobs(wanted) {
  /** @type {Record<string, number>} */
  const times = existsSync(timesFile) ? JSON.parse(readFileSync(timesFile, "utf8")) : {};
  /** @type {(job: Job) => Job[]} */
  const withNeeds = (job) => [...(job.needs ? withNeeds(job.needs) : []), job];
  const waiting = new Set(
    wanted.toSorted((a, b) => (times[b.name] ?? 0) - (times[a.name] ?? 0)).flatMap(withNeeds),
  );
  /** @type {Map<Job, Promise<void>>} */
  const running = new Map();
  /** @type {Map<Job, Outcome>} */
  const outcomes = new Map();

  /** @type {(job: Job, outcome: Outcome) => void} */
  function finish(job, outcome) {
    running.delete(job);
    outcomes.set(job, outcome);
    if (outcome.passed) times[job.name] = Math.round(outcome.seconds);
    say(`${outcome.passed ? "Passed" : "FAILED"} in ${outcome.seconds.toFixed(0)} s: ${job.name}`);
    process.stdout.write(outcome.output);
  }

  /** @param {Job} job */
  const hasRoom = ({ lane = "computing" }) =>
    (lane !== "timed" || [...waiting, ...running.keys()].every((other) => other.lane === "timed")) &&
    [...running.keys()].filter((other) => (other.lane ?? "computing") === lane).length < LANES[lane].width;

  while (waiting.size + running.size > 0) {
    for (const job of waiting) {
      const isPossible = job.needs ? outcomes.get(job.needs)?.passed : true;
      if (isPossible === undefined || (isPossible && !hasRoom(job))) continue;
      waiting.delete(job);
      if (isPossible)
        running.set(
          job,
          execute(job).then((outcome) => finish(job, outcome)),
        );
      else outcomes.set(job, { passed: false, output: "", seconds: 0 });
    }
    if (running.size > 0) await Promise.race(running.values());
  }
  mkdirSync(dirname(timesFile), { recursive: true });
  writeFileSync(timesFile, JSON.stringify(times, null, 2));
  return outcomes;
}
