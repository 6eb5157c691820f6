// The package as users get it: installed in an empty folder, and run in Node, a page and a worker.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { nodeTool, root } from "../../scripts/lib/shell.js";
import { firstLogOf, launchBrowser } from "../support/browser.js";
import { brokenLinks, filesUnder } from "../support/links.js";
import { dataPath, needsRecordings, openVep } from "../support/recordings.js";
import { serveSite } from "../support/server.js";
import { install, installTarball, sh } from "../support/tarball.js";

const browser = await launchBrowser();
after(() => browser.close());

const example = /```js\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))[1];
const printed = /console\.log.*\/\/ (.*)/.exec(example)[1];

const app = installTarball();
const packaged = join(app, "node_modules/ssvep-wasm");
const runInNode = (folder, code) =>
  sh(folder, process.execPath, "--input-type=module", "--eval", code).trim();

test("the README's example runs in Node from the tarball", () => {
  assert.equal(runInNode(app, example), printed);
});

test("in Node, init takes a path, a URL or bytes, and says what is wrong with anything else", () => {
  const path = JSON.stringify(join(packaged, "dist/wasm/decoders_bg.wasm"));
  const given = (source) => example.replace("await init();", source);
  for (const source of [path, `url.pathToFileURL(${path})`, `fs.readFileSync(${path})`])
    assert.equal(runInNode(app, given(`await init(${source});`)), printed);
  // As a callback it is handed a time or an event, which release 0.1.0 ignored.
  for (const extra of ["42", 'new Event("load")'])
    assert.equal(runInNode(app, given(`await init(${extra});`)), printed);

  for (const [source, refusal] of [
    [`"nowhere.wasm"`, /^init-failed cannot load nowhere.wasm .*ENOENT/],
    ["new Uint8Array(8)", /^init-failed cannot load the wasm of the decoders/],
    [path.replace("decoders_bg", "readers_bg"), /^init-failed .*this release's decoders_bg.wasm/],
    ["{ decoders: 42 }", /^init-failed .*not a URL/],
    ["{ decoder: 1 }", /^unknown-option .*"decoder"/],
  ]) {
    const retry = `await init(${source}).catch(({ code, message }) => console.log(code, message)); await init();`;
    const [first, second] = runInNode(app, given(retry)).split("\n");
    assert.match(first, refusal);
    assert.equal(second, printed);
  }
});

test("every link in its pages leads to a file and a heading that it holds", () => {
  const pages = filesUnder(packaged, ".md");
  assert.ok(pages.length > 20);
  assert.deepEqual(brokenLinks(packaged, pages), []);
});

test("its wasm names no folder of the machine that built it", () => {
  const files = readdirSync(join(packaged, "dist/wasm")).filter((file) => file.endsWith(".wasm"));
  assert.ok(files.length >= 2);
  for (const file of files) {
    const text = readFileSync(join(packaged, "dist/wasm", file), "latin1");
    for (const folder of [root, join(homedir(), "/"), ".cargo", ".rustup"])
      assert.ok(!text.includes(folder), `${file} names ${folder}`);
  }
});

test("its types check strictly, and hold no any", () => {
  writeFileSync(
    join(app, "example.ts"),
    `${example}\nimport "ssvep-wasm/browser";\n// @ts-expect-error\nfit({ method: "x" });`,
  );
  sh(
    app,
    ...nodeTool(
      "typescript/bin/tsc",
      "--strict",
      "--noEmit",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "example.ts",
    ),
  );
  const types = sh(
    app,
    process.execPath,
    "-p",
    `fs.readdirSync(".", { recursive: true }).filter((f) => /dist.*\\.d\\.ts$/.test(f)).map((f) => fs.readFileSync(f, "utf8")).join("")`,
  );
  assert.match(types, /function fit\(/);
  assert.doesNotMatch(types.replaceAll(/\/\*.*?\*\//gs, ""), /\bany\b/);
});

test("it runs from a plain script tag, and in a worker", async () => {
  const direct = example.replace(`"ssvep-wasm"`, `"./node_modules/ssvep-wasm/dist/lib/index.js"`);
  writeFileSync(join(app, "direct.js"), direct);
  writeFileSync(join(app, "script.html"), `<script type="module" src="direct.js"></script>`);
  writeFileSync(join(app, "worker.html"), `<script>new Worker("direct.js", { type: "module" })</script>`);
  const { url } = await serveSite({ folder: app });
  for (const page of ["script.html", "worker.html"])
    assert.equal(await firstLogOf(browser, new URL(page, url).href), printed);
});

test("etrca gets 63.1% of the real recording in a browser", needsRecordings, async () => {
  const { options, trials } = openVep("plain");
  cpSync(dataPath("openvep/plain.npy"), join(app, "plain.npy"));
  writeFileSync(
    join(app, "real.html"),
    `<script type="module">
      import { init, evaluate } from "./node_modules/ssvep-wasm/dist/lib/decode.js";
      await init();
      const bytes = await (await fetch("plain.npy")).arrayBuffer();
      const trials = { ...${JSON.stringify({ ...trials, data: undefined })}, data: new Float32Array(bytes.slice(${-trials.data.byteLength})) };
      console.log((100 * evaluate(${JSON.stringify({ ...options, method: "etrca" })}, trials).accuracy).toFixed(1));
    </script>`,
  );
  assert.equal(
    await firstLogOf(browser, new URL("real.html", (await serveSite({ folder: app })).url).href),
    "63.1",
  );
});

test(
  "a git URL builds the package from source",
  { skip: !process.env.SSVEP_TEST_GIT && "it takes minutes; set SSVEP_TEST_GIT=1" },
  () => {
    const folder = install(`git+${pathToFileURL(root).href}`);
    assert.equal(runInNode(folder, example), printed);
  },
);
