// createGazeControl on the simulator, in a real browser and in virtual time.
/* global wait, until, awaiting, control, source, seen, $, create, choose, startAndChoose, said, greyOver */

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { createGazeControl } from "ssvep-wasm/browser";
import { launchBrowser } from "../support/browser.js";
import { openVirtualPage } from "../support/gaze-page.js";
import { servePackage } from "../support/server.js";
import { button, click, inspect } from "../support/speller.js";

const { url } = await servePackage(["tests/support/light.js"]);
const browser = await launchBrowser();
after(() => browser.close());

const PAGE = `<style>button[data-ssvep] { width: 110px; height: 80px; margin: 10px } .unseen { visibility: hidden }</style><main><h1>Player</h1>
  <button data-ssvep id="a" style="background: linear-gradient(#fff, #ddd) !important">A</button>
  <button data-ssvep id="b">B</button><button data-ssvep id="c">C</button><button data-ssvep id="d">D</button></main>`;

/** Runs in the page. `create` makes `control`, and `seen` lists its events and the clicks. */
async function furnish(html) {
  Object.assign(globalThis, await import("ssvep-wasm/browser"));
  (await import("/tests/support/light.js")).installLight({ paint: false });
  Object.assign(document, { title: "Player" }).documentElement.lang = "en";
  document.body.innerHTML = html;
  globalThis.$ = (selector) => document.querySelector(selector);
  globalThis.said = () => $(".ssvep-panel [role=status]")?.textContent;
  addEventListener("click", ({ target }) => globalThis.seen?.click.push(target.id));
  globalThis.create = async (options) => {
    const defaults = { source: { kind: "simulator", seed: 1 }, consent: async () => true };
    const control = (globalThis.control = await globalThis.createGazeControl({ ...defaults, ...options }));
    const seen = (globalThis.seen = {
      click: [],
      select: [],
      progress: [],
      state: [],
      notice: [],
      error: [],
    });
    for (const name of Object.keys(seen))
      control.addEventListener(name, ({ detail }) => seen[name].push(detail));
  };
  /** Looks at an element until something is clicked, and then away. Gives the id and the seconds. */
  globalThis.choose = async (selector) => {
    const before = seen.click.length;
    control.lookAt($(selector));
    const seconds = await until(() => seen.click.length > before);
    control.lookAt(undefined);
    return [seen.click.at(-1), seconds];
  };
  globalThis.startAndChoose = (selector) => {
    control.start();
    return choose(selector);
  };
}

async function open(t, device) {
  const page = await openVirtualPage(t, browser, url, { device });
  await page.evaluate(furnish, PAGE);
  return page;
}

const statesOf = (page) => page.evaluate(() => seen.state.splice(0).map(({ state }) => state));
const kindsOf = (page) => page.evaluate(() => seen.notice.map(({ kind }) => kind));
const chosen = async (page, selector) => (await page.evaluate((selector) => choose(selector), selector))[0];

/** Which of these elements are lit in the next flicker. */
const flickering = (page, ...ids) =>
  page.evaluate(async (ids) => {
    const lit = () => ids.filter((id) => greyOver($(`#${id}`)) !== undefined).join();
    await until(() => !lit());
    await until(lit);
    return lit();
  }, ids);

test("on a server it can be imported, and says that it needs a page", async () => {
  await assert.rejects(createGazeControl({ source: { kind: "simulator" } }), { code: "unsupported" });
});

test("a page's life under gaze control", async (t) => {
  const page = await open(t);
  const snapshot = () =>
    page.evaluate(() => [document.documentElement.outerHTML, document.adoptedStyleSheets.length]);
  const before = await snapshot();

  await t.test("the first of four buttons is clicked within 20 s of consent", async (t) => {
    const [id, seconds] = await page.evaluate(async () => {
      await create({ profile: "me" });
      return startAndChoose("#c");
    });
    t.diagnostic(`${seconds.toFixed(1)} s`);
    assert.ok(id === "c" && seconds <= 20, `${id} after ${seconds} s`);
    assert.deepEqual(await statesOf(page), ["asking", "starting", "cueing", "starting", "running"]);
    const [{ confidence }, probabilities] = await page.evaluate(() => [
      seen.select[0],
      seen.progress.at(-1).probabilities,
    ]);
    assert.ok(confidence >= 0.95 && probabilities.length === 4 && probabilities[2] > 0.9);
    assert.deepEqual(
      await page.locator("[data-mark=chosen]").boundingBox(),
      await page.locator("#c").boundingBox(),
    );
  });

  await t.test("a gaze that lingers selects again only after 5 s, or when it has left", async () => {
    const [held, returned] = await page.evaluate(async () => {
      await choose("#a");
      const [, held] = await choose("#a");
      await wait(2.5);
      return [held, 2.5 + (await choose("#a"))[1]];
    });
    assert.ok(held >= 5 && held < 8 && returned < 5, `${held} and ${returned} s`);
    assert.ok((await kindsOf(page)).includes("lingering"));
  });

  await t.test("a cancelled select clicks nothing", async () => {
    const clicks = await page.evaluate(async () => {
      const [clicks, selections] = [seen.click.length, seen.select.length];
      control.addEventListener("select", (event) => event.preventDefault(), { once: true });
      control.lookAt($("#b"));
      await until(() => seen.select.length > selections);
      control.lookAt(undefined);
      return seen.click.length - clicks;
    });
    assert.equal(clicks, 0);
  });

  await t.test("targets come, go and are disabled, SVG among them, with no new cues", async () => {
    await page.evaluate(() => {
      [$("#a").disabled, $("#b").className] = [true, "unseen"];
      const svg = `<svg width="120" height="120"><circle data-ssvep id="e" cx="60" cy="60" r="50" fill="teal" /></svg>`;
      const list = `<div style="height: 100px; overflow: auto"><p style="height: 200px"></p><button data-ssvep id="f">F</button></div>`;
      $("main").insertAdjacentHTML("beforeend", `<div id="more">${svg}${list}</div>`);
    });
    assert.equal(await flickering(page, "a", "b", "c", "d", "e"), "c,d,e");
    assert.equal(await chosen(page, "#e"), "e");
    assert.equal(await page.evaluate(() => seen.progress.at(-1).elements.length), 3);
    await page.evaluate(() => $("#f").scrollIntoView());
    assert.equal(await chosen(page, "#f"), "f");
    assert.deepEqual(await statesOf(page), []);
  });

  await t.test("a target that is disabled in mid-flicker is not clicked", async () => {
    const clicks = await page.evaluate(async () => {
      const clicks = seen.click.length;
      control.lookAt($("#d"));
      await until(() => greyOver($("#d")) !== undefined);
      $("#d").ariaDisabled = "true";
      await wait(5);
      $("#d").ariaDisabled = null;
      control.lookAt(undefined);
      return seen.click.length - clicks;
    });
    assert.equal(clicks, 0);
  });

  await t.test("a modal dialog limits the targets to its own, and Stop stays in reach", async () => {
    await page.evaluate(() => {
      $("#more").innerHTML = `<dialog aria-label="Sure?"><button data-ssvep id="yes">Yes</button></dialog>`;
      $("dialog").showModal();
    });
    assert.equal(await chosen(page, "#yes"), "yes");
    assert.deepEqual(await page.evaluate(() => seen.progress.at(-1).elements.map(({ id }) => id)), ["yes"]);
    await button(page, "Stop").click({ trial: true });
    await page.evaluate(() => $("#more").replaceChildren());
  });

  await t.test("40 targets work, and more are an error that passes with them", async () => {
    await page.evaluate(async () => {
      const buttons = Array.from({ length: 39 }, (_, at) => `<button data-ssvep id="n${at}">${at}</button>`);
      $("#more").innerHTML = buttons.join("");
      await until(() => control.state === "waiting");
    });
    const [{ code, message }, words] = await page.evaluate(() => [
      { ...seen.error[0].error, message: seen.error[0].error.message },
      said(),
    ]);
    assert.equal(code, "limit-exceeded");
    for (const text of [message, words]) assert.match(text, /41 .* at most 40/);
    await page.evaluate(() => $("#n0").remove());
    for (const id of ["n38", "n20"]) assert.equal(await chosen(page, `#${id}`), id);
    await page.evaluate(() => {
      $("#more").remove();
      $("#a").disabled = false;
      $("#b").removeAttribute("class");
    });
  });

  await t.test("left alone it pauses, and looking at Wake wakes it", async () => {
    const clicks = await page.evaluate(() => seen.click.length);
    assert.ok((await page.evaluate(() => until(() => control.state === "paused"))) >= 55);
    await page.evaluate(() => void ($(".ssvep-wake").id = "wake"));
    assert.equal(await flickering(page, "a", "b", "c", "d", "wake"), "wake");
    await inspect(page, "control-paused");
    await page.evaluate(async () => {
      control.lookAt($("#wake"));
      await until(() => control.state === "running", 15);
    });
    assert.equal(await page.evaluate(() => seen.click.length), clicks);
    assert.equal(await chosen(page, "#d"), "d");
  });

  await t.test("Escape stops it, and close leaves nothing behind", async () => {
    await page.keyboard.press("Escape");
    assert.equal(await page.evaluate(() => control.state), "stopped");
    await page.evaluate(() => control.close());
    assert.deepEqual(await snapshot(), before);
    while (page.workers().length > 0)
      await new Promise((resolve) => page.workers()[0].once("close", resolve));
  });

  await t.test("with the kept profile, a new visit needs no cue and at most 4 s", async (t) => {
    await page.reload();
    await page.evaluate(furnish, PAGE);
    const [id, seconds] = await page.evaluate(async () => {
      await create({ profile: "me", source: { kind: "simulator", seed: 2 } });
      return startAndChoose("#b");
    });
    t.diagnostic(`${seconds.toFixed(1)} s`);
    assert.ok(id === "b" && seconds <= 4, `${id} after ${seconds} s`);
    assert.deepEqual(await statesOf(page), ["asking", "starting", "running"]);
  });

  await t.test("a control that starts stops an earlier one, unless it is closed at once", async () => {
    const states = await page.evaluate(async () => {
      const first = control;
      await create({ profile: "me" });
      await Promise.all([control.start(), control.close()]);
      const spared = first.state;
      await create({ profile: "me" });
      await awaiting(control.start());
      return [spared, first.state, control.state];
    });
    assert.deepEqual(states, ["running", "stopped", "running"]);
  });
});

test("consent", async (t) => {
  const page = await open(t, { reducedMotion: "reduce" });
  const dialog = page.getByRole("dialog", { name: "Flickering light can cause seizures" });
  const start = () => page.evaluate(() => void control.start());
  const reach = (state) => page.evaluate((state) => until(() => control.state === state), state);
  await page.evaluate(() => create({ consent: undefined, look: "strong", words: { cancel: "Annuler" } }));

  await t.test("warns, offers both looks, and advises the gentle one for reduced motion", async () => {
    await start();
    assert.match(await dialog.textContent(), /reduced motion.*Nobody has tried it on a person/s);
    assert.equal(await page.locator(".ssvep-advised").textContent(), "Agree, with gentle flicker");
    await inspect(page, "control-consent");
  });

  await t.test("Enter and Escape decline", async () => {
    for (const key of ["Enter", "Escape"]) {
      await start();
      await button(page, "Annuler").waitFor();
      await page.keyboard.press(key);
      await reach("stopped");
    }
    assert.deepEqual(await statesOf(page), ["asking", "stopped", "asking", "stopped"]);
    assert.equal(await page.locator(".ssvep-control").count(), 0);
  });

  await t.test("the look is the one agreed to, whatever the page asked for", async () => {
    await start();
    await click(page, "Agree, with gentle flicker");
    await reach("cueing");
    assert.equal(await page.evaluate(() => control.look), "gentle");
    await inspect(page, "control-cueing");
    await click(page, "Stop");
  });

  await t.test(
    "a page's own question can be declined, and bad options and too many targets are refused",
    async () => {
      const outcomes = await page.evaluate(async () => {
        const refusal = ({ code, message }) => `${code}: ${message}`;
        await create({ consent: async () => false });
        await control.start();
        const declined = seen.state.map(({ state }) => state).join();
        $("main").innerHTML = "<button data-ssvep>x</button>".repeat(41);
        const bad = [
          { source: undefined },
          { targets: "[" },
          { look: "dim" },
          { profil: "me" },
          { words: { hi: "" } },
        ];
        return [
          declined,
          await control.start().catch(refusal),
          ...(await Promise.all(bad.map((each) => create(each).catch(refusal)))),
        ];
      });
      const expected = [
        /^asking,stopped$/,
        /^limit-exceeded: 41 /,
        /^invalid-option: source/,
        /^invalid-option: targets/,
        /^invalid-option: look/,
        /^unknown-option.*profil"/,
        /^unknown-option.*"hi"/,
      ];
      outcomes.forEach((outcome, index) => assert.match(outcome, expected[index]));
    },
  );
});

test("trouble is told in words and by events", async (t) => {
  const page = await open(t);
  const noticeOf = (kind) =>
    page.evaluate(async (kind) => {
      await until(() => seen.notice.some((notice) => notice.kind === kind));
      await wait(0.2);
      return [seen.notice.find((notice) => notice.kind === kind).message, said()];
    }, kind);
  await page.evaluate(async () => {
    globalThis.source = await globalThis.connect({ kind: "simulator", seed: 3 });
    await create({ source, consent: undefined });
    control.start();
  });
  await click(page, "Agree, with gentle flicker");

  await t.test("cues that were not followed are repeated", async () => {
    await page.evaluate(async () => {
      await until(() => /4 to go/.test(said()));
      source.configure({ eyesClosed: true });
      await until(() => /2 to go/.test(said()));
      source.configure({ eyesClosed: false });
    });
    for (const text of await noticeOf("cues-not-followed")) assert.match(text, /look elsewhere.*2 to go/);
    assert.equal(await chosen(page, "#b"), "b");
  });

  await t.test(
    "a weak response gets longer looks, and the strong look only after a new question",
    async () => {
      await page.evaluate(async () => {
        source.configure({ noise: 5 });
        await control.close();
        await create({ source, consent: undefined });
        control.start();
      });
      await click(page, "Agree, with gentle flicker");
      for (const text of await noticeOf("weak-response")) assert.match(text, /weak.*longer cues/);
      await page.evaluate(() => void seen.notice.splice(0));
      for (const text of await noticeOf("weak-response"))
        assert.match(text, /weak.*up to \d+ s.*Strong flicker/);
      assert.equal(await chosen(page, "#a"), "a");
      await inspect(page, "control-weak");
      await click(page, "Try strong flicker");
      await button(page, "Agree, with strong flicker").waitFor();
      assert.deepEqual(await page.evaluate(() => [control.state, control.look]), ["asking", "gentle"]);
      await click(page, "Agree, with strong flicker");
      await page.evaluate(() => until(() => control.state === "running"));
      assert.equal(await page.evaluate(() => control.look), "strong");
    },
  );

  await t.test("close leaves the page's own source open, and its end stops a control", async () => {
    await page.evaluate(async () => {
      await control.close();
      await create({ source });
      control.start().catch((error) => seen.error.push({ error }));
      await until(() => control.state === "cueing");
      await source.close();
      await until(() => control.state === "stopped");
    });
    assert.deepEqual(await kindsOf(page), ["source-lost"]);
    assert.deepEqual(await page.evaluate(() => [seen.error[0].error.code, said()]), [
      "closed",
      "The EEG signal is lost for good, so gaze control has stopped.",
    ]);
    await click(page, "Dismiss");
    assert.equal(await page.locator(".ssvep-control").count(), 0);
  });
});
