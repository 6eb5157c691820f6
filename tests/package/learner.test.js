// The learner of the gaze loop, with real selectors that answer when the test lets them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { fitSelector, init, loadSelector, simulate } from "ssvep-wasm/decode";
import { Learner, lessonOf } from "../../dist/lib/browser/loop/learner.js";

await init();
const flickers = { frequencies: [8.2, 11.8, 13.2, 14.6], phases: [0, 1.5, 3, 4.5] };
const { data, shape, labels } = simulate({ ...flickers, channels: 3, blocks: 3, seed: 1 });
const [, channels, samples] = shape;
const size = channels * samples;
const trials = Array.from(labels, (label, index) => ({
  label,
  block: 0,
  data: Float32Array.from(data.slice(index * size, (index + 1) * size)),
}));
const epochOf = ({ data }) => ({ data, shape: [channels, samples] });
const [cued, later] = [trials.slice(0, 4), trials.slice(4)];
const scoresOf = async (selector) => [...(await selector.decide(epochOf(later.at(-1)))).scores];

/** A learner's surroundings. `calls` lists what the decoder was asked, and `gate` holds up fits. */
function seat(change) {
  const world = { calls: [], errors: [], alive: 0, gate: undefined };
  const remote = (selector) => {
    world.alive++;
    return new Proxy(selector, {
      get: (_, name) =>
        typeof selector[name] !== "function"
          ? selector[name]
          : async (...args) => {
              world.calls.push(name);
              if (name === "free") world.alive--;
              return selector[name](...args);
            },
    });
  };
  const keeper = {
    profile: {
      id: "a",
      settings: { method: "auto", latency: 0.14, window: 0.8, notch: 0, confidence: 0.95, idle: true },
      montage: { sampleRate: 250, channels: ["O1", "Oz", "O2"] },
      trials: cued,
      lessons: [],
      ...change,
    },
    revise: (change) => void (keeper.profile = { ...keeper.profile, ...change }),
  };
  const decoder = {
    async fitSelector(...args) {
      world.calls.push("fit");
      await world.gate;
      return remote(fitSelector(...args));
    },
    loadSelector: async (bytes) => remote(loadSelector(bytes)),
  };
  const onError = (error) => world.errors.push(error);
  return Object.assign(world, {
    keeper,
    open: () => Learner.open({ keeper, decoder, flickers, follow: (selector) => selector, onError }),
    add(...added) {
      for (const trial of added) {
        const lessons = [...keeper.profile.lessons, lessonOf(keeper.profile, trial.label, epochOf(trial))];
        keeper.revise({ lessons, model: undefined });
      }
    },
    withdraw: (index) =>
      keeper.revise({ lessons: keeper.profile.lessons.toSpliced(index, 1), model: undefined }),
    count: (name) => world.calls.filter((call) => call === name).length,
  });
}

/** The profile after a session in which these trials were the lessons. */
async function profileAfter(...lessons) {
  const world = seat();
  world.add(...lessons);
  await (await world.open()).close();
  return world.keeper.profile;
}

async function assertKnowsOnly(world, learner, ...lessons) {
  const expected = await scoresOf(loadSelector((await profileAfter(...lessons)).model));
  for (const selector of [learner.selector, loadSelector(world.keeper.profile.model)]) {
    const scores = await scoresOf(selector);
    scores.forEach((score, at) =>
      assert.ok(Math.abs(score - expected[at]) < 1e-3, `${scores} and ${expected}`),
    );
  }
}

test("lessons change the selector, are learned once, and reach the profile's model", async () => {
  const world = seat();
  const learner = await world.open();
  const before = await scoresOf(learner.selector);
  for (const trial of later.slice(0, 3)) {
    world.add(trial);
    await learner.catchUp();
  }
  assert.notDeepEqual(await scoresOf(learner.selector), before);
  assert.deepEqual([world.count("fit"), world.count("learn")], [1, 3]);
  await assertKnowsOnly(world, learner, ...later.slice(0, 3));
});

test("a recent lesson that is withdrawn leaves no trace, and costs no fit", async () => {
  const world = seat();
  const learner = await world.open();
  world.add(...later.slice(0, 3));
  await learner.catchUp();
  await learner.lookFor(6);
  world.withdraw(1);
  await learner.catchUp();
  assert.deepEqual([world.count("fit"), world.count("learn")], [1, 4]);
  assert.equal(learner.selector.windows.at(-1), 6);
  await learner.lookFor(3);
  await assertKnowsOnly(world, learner, later[0], later[2]);
  await learner.close();
  assert.equal(world.alive, 0);
});

test("while a lesson of an earlier start is unlearned, the old selector goes on deciding", async () => {
  const world = seat(await profileAfter(...later.slice(0, 3)));
  const learner = await world.open();
  const before = await scoresOf(learner.selector);
  assert.deepEqual([world.count("fit"), world.count("learn")], [0, 0]);

  let release;
  world.gate = new Promise((resolve) => (release = resolve));
  world.withdraw(2);
  const unlearned = learner.catchUp();
  await new Promise(setImmediate);
  assert.equal(world.count("fit"), 1);
  assert.deepEqual(await scoresOf(learner.selector), before);
  assert.equal(world.keeper.profile.model, undefined);
  release();
  await unlearned;
  await assertKnowsOnly(world, learner, ...later.slice(0, 2));
});

test("a lesson that is refused is reported, and the others are learned", async () => {
  const world = seat();
  world.add(later[0], { label: 0, data: new Float32Array(size) }, later[1]);
  const learner = await world.open();
  await learner.catchUp();
  assert.deepEqual(
    world.errors.map(({ code }) => code),
    ["flat-epoch"],
  );
  await assertKnowsOnly(world, learner, ...later.slice(0, 2));
});

test("a fit that fails is reported, and is tried again", async () => {
  const world = seat(await profileAfter(later[0], later[1]));
  const learner = await world.open();
  world.gate = Promise.reject(new Error("out of memory"));
  world.withdraw(0);
  await learner.catchUp();
  assert.deepEqual(
    world.errors.map(({ message }) => message),
    ["out of memory"],
  );
  world.gate = undefined;
  await learner.catchUp();
  await assertKnowsOnly(world, learner, later[1]);
});

test("a damaged model is fitted again, and one for other settings is never stored", async () => {
  const world = seat({ ...(await profileAfter(later[0])), model: new Uint8Array(9) });
  const learner = await world.open();
  await learner.catchUp();
  await assertKnowsOnly(world, learner, later[0]);
  world.keeper.revise({ settings: { ...world.keeper.profile.settings, notch: 50 }, model: undefined });
  await learner.close();
  assert.equal(world.keeper.profile.model, undefined);
});

test("a profile keeps its latest 200 lessons, and trimming them is no withdrawal", async () => {
  const {
    model,
    lessons: [lesson],
  } = await profileAfter(later[0]);
  const world = seat({ model, lessons: Array.from({ length: 200 }, (_, time) => ({ ...lesson, time })) });
  const learner = await world.open();
  for (const trial of later.slice(1, 3)) {
    world.add(trial);
    await learner.catchUp();
  }
  const { lessons } = world.keeper.profile;
  assert.deepEqual(
    [lessons.length, lessons[0].time, world.count("fit"), world.count("learn")],
    [200, 2, 0, 2],
  );
});
