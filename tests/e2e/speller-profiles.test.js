// Keeping profiles. The fixture is an export of simulated EEG, less its model, and must stay readable.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { init, loadSelector, readEpochs } from "ssvep-wasm";
import { launchBrowser } from "../support/browser.js";
import { restoreDatabase } from "../support/database.js";
import {
  asFile,
  button,
  click,
  connectTo,
  downloadFrom,
  FIXTURE,
  hostStatically,
  importProfile,
  inspect,
  key,
  openPage,
  shown,
} from "../support/speller.js";

await init();
const url = await hostStatically();
const browser = await launchBrowser();
after(() => browser.close());

const fixture = JSON.parse(readFileSync(FIXTURE, "utf8"));
const changed = (change) => asFile(JSON.stringify({ ...fixture, ...change }));

async function openWithFixture(t, options) {
  const page = await openPage(t, browser, url, options);
  await importProfile(page, FIXTURE);
  await shown(page, "#open-profiles", fixture.name);
  return page;
}

test("a version 1 profile is imported, stored, exported unchanged, and deleted", async (t) => {
  const page = await openWithFixture(t);
  await shown(page, "#profile-list", "12 simulated trials");
  await page.reload();
  await page.locator("#open-profiles", { hasText: fixture.name }).click();
  await shown(page, "#profile-list", "12 simulated trials");
  await inspect(page, "profiles");
  const exported = JSON.parse(await downloadFrom(button(page, "Export")));
  assert.deepEqual({ ...exported, updated: 0 }, { ...fixture, updated: 0 });

  const epochs = readEpochs(new Uint8Array(await downloadFrom(button(page, "Epochs as .npz"))));
  assert.deepEqual(
    [...epochs.labels],
    fixture.trials.map((trial) => trial.label),
  );
  assert.equal(epochs.data[0], Buffer.from(fixture.trials[0].data, "base64").readFloatLE());

  await page.getByLabel("In use").fill("<i>Ada</i>");
  await page.getByLabel("In use").press("Enter");
  page.once("dialog", (dialog) => dialog.accept());
  await click(page.getByRole("listitem").filter({ hasText: "<i>Ada</i>" }), "Delete");
  await shown(page, "#open-profiles", "Profile 1");
  await page.reload();
  await page.locator("#open-profiles", { hasText: "Profile 1" }).click();
  assert.doesNotMatch(await shown(page, "#profile-list", "Profile 1"), /Ada/);
});

// Written by the page of commit 81f2121, from simulated EEG. Its keys' labels are today's commands.
const released = (name) =>
  readFileSync(new URL(`../fixtures/released-profile/${name}`, import.meta.url), "utf8");

test("a released profile opens whole from its database and its file, and its keys still type", async (t) => {
  const file = released("profile.ssvep.json");
  const prepare = `if (location.host) (${restoreDatabase})(${JSON.stringify(released("database.json"))})`;
  const page = await openPage(t, browser, url, { prepare });
  const exported = async () => JSON.parse(await downloadFrom(button(page, "Export")));
  const original = JSON.parse(file);
  await page.locator("#open-profiles").click();
  assert.deepEqual(await exported(), original);
  assert.equal(loadSelector(Buffer.from(original.model, "base64")).windows.at(-1), original.settings.window);

  const resaved = JSON.stringify(Object.fromEntries(Object.entries(original).reverse()), null, 2);
  for (const [name, content] of [
    [`${original.name} (2)`, file],
    [`${original.name} (3)`, Buffer.from(`\ufeff${resaved}`, "utf16le")],
  ]) {
    await page.locator("#profile-file").setInputFiles(asFile(content));
    await shown(page, "#profile-list", name);
    assert.deepEqual({ ...(await exported()), updated: 0 }, { ...original, name, updated: 0 });
  }

  await click(page, "Done");
  await connectTo(page);
  for (const name of ["Skip to spelling", "Start", "Agree and start"]) await click(page, name);
  await key(page, "Pause").hover();
  await shown(page, "#typed", `${original.typing.text.trimEnd()} Pause`);
});

test("a stored profile picks its channels, types even if its model is damaged, and says when it does not fit", async (t) => {
  const page = await openWithFixture(t);
  await click(page, "Done");
  await connectTo(page);
  await shown(page, "#signal-summary", `${fixture.montage.channels.length} channels`);
  await click(page, "Skip to spelling");
  await click(page, "Start");
  await click(page, "Agree and start");
  await key(page, "→").hover();
  await shown(page, "#typed", /→$/);
  await shown(page, "#adaptation", "Calibrated for another day.");

  await page.keyboard.press("Escape");
  await page.locator("#open-profiles").click();
  const fitted = JSON.parse(await downloadFrom(button(page, "Export")));
  assert.equal(loadSelector(Buffer.from(fitted.model, "base64")).windows.at(-1), 3);
  await page.locator("#profile-file").setInputFiles(changed({ name: "Damaged", model: "AAAA" }));
  await shown(page, "#open-profiles", "Damaged");
  await click(page, "Done");
  await click(page, "Start");
  await key(page, "←").hover();
  await shown(page, "#typed", /←$/);

  await page.keyboard.press("Escape");
  await click(page.locator("#steps"), "Connect");
  await page.getByLabel("PO8").check();
  await shown(page, "#notices", /does not fit.*PO8 at 250 Hz/);
  await inspect(page, "misfit");
  await importProfile(page, changed({ name: "Faster", montage: { ...fixture.montage, sampleRate: 256 } }));
  await click(page, "Done");
  await shown(page, "#notices", /"Faster" does not fit.*256 Hz.*250 Hz/);
  await click(page, "Spell");
  await click(page, "Start");
  assert.equal(await page.locator("#run").textContent(), "Start");
  await click(page, "Start a new profile");
  assert.equal(await page.locator("#notices").textContent(), "");
});

test("a file that is no sound profile is refused, and the profile in use stays", async (t) => {
  const page = await openWithFixture(t);
  const [first, second, ...others] = fixture.trials;
  for (const [file, problem] of [
    [asFile("time,O1,O2"), /not a profile/],
    [asFile(JSON.stringify(fixture).slice(0, 5000)), /cut short/],
    [
      asFile(Buffer.from(JSON.stringify({ format: fixture.format, name: "Zoë" }), "latin1")),
      /another encoding/,
    ],
    [changed({ version: 2 }), /version 2/],
    [changed({ montage: undefined }), /montage must be given/],
    [changed({ settings: { ...fixture.settings, contrast: 7 } }), /contrast must be a number from 0 to 1/],
    [changed({ trials: [{ ...first, label: 4 }] }), /trials\[0\].label must be a number from 0 to 3/],
    [changed({ trials: [first, first] }), /trials\[1\].label must be the only one/],
    [changed({ trials: [first, { ...second, data: fixture.rest }, ...others] }), /as long as the first/],
    [
      changed({ lessons: [first, second].map((trial) => ({ ...trial, time: 5 })) }),
      /lessons\[1\].time must be a number from 6/,
    ],
    [changed({ rest: "?" }), /rest must be base64/],
    [changed({ rest: Buffer.alloc(24, 255).toString("base64") }), /rest must be finite/],
  ]) {
    await page.locator("#profile-file").setInputFiles(file);
    await shown(page, "#profile-problem", problem);
  }
  assert.equal(await page.locator("#profile-name").inputValue(), fixture.name);
});

const failures = {
  blocked: () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("access is denied", "SecurityError");
    };
  },
  full: () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
};

for (const [kind, prepare] of Object.entries(failures)) {
  test(`${kind} storage gets a message and an offer to export`, async (t) => {
    const page = await openWithFixture(t, { prepare });
    await click(page, "Done");
    await shown(page, "#notices", kind === "full" ? /not being saved.*is full/ : /not being saved.*denied/);
    const exported = JSON.parse(await downloadFrom(button(page.locator("#notices"), "Export")));
    assert.deepEqual(exported.trials, fixture.trials);
  });
}

test("a second tab that only looks changes nothing, and one that writes is not overwritten", async (t) => {
  const first = await openWithFixture(t);
  await shown(first, "#profile-list", fixture.name);
  const second = await first.context().newPage();
  await second.goto(url);
  await second.locator("#open-profiles", { hasText: fixture.name }).click();
  for (const [page, name] of [
    [second, "Second"],
    [first, "First"],
  ]) {
    await page.getByLabel("In use").fill(name);
    await page.getByLabel("In use").press("Enter");
    await shown(page, "#profile-list", "Second");
  }
  await shown(first, "#notices", /Another tab has changed it/);
  assert.equal(await second.locator("#notices").textContent(), "");
});
