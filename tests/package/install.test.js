// The package as users get it: installed in an empty folder, and run in Node, a page, a worker and Vite.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { build, createServer } from "vite";
import { nodeTool, root } from "../../scripts/lib/shell.js";
import { launchBrowser } from "../support/browser.js";
import { dataPath, needsRecordings, openVep } from "../support/recordings.js";
import { serveSite } from "../support/server.js";

const scratch = mkdtempSync(join(tmpdir(), "ssvep-install-"));
const browser = await launchBrowser();
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

// npm passes its settings down, and they describe this checkout and not the new folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);
const sh = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

const example = /```js\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))[1];
const printed = /console\.log.*\/\/ (.*)/.exec(example)[1];

function installed(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), `{ "type": "module" }`);
  sh(folder, "npm", "install", "--prefer-offline", source);
  writeFileSync(join(folder, "example.js"), example);
  return folder;
}

const tarball = sh(root, "npm", "pack", "--silent", "--pack-destination", scratch).trim().split("\n").at(-1);
const app = installed("app", join(scratch, tarball));

async function firstLogOf(url) {
  const page = await browser.newPage();
  const logged = page.waitForEvent("console", (message) => message.type() === "log");
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await page.goto(url);
  return (await Promise.race([logged, failed])).text();
}

test("the README's example runs in Node from the tarball", () => {
  assert.equal(sh(app, process.execPath, "example.js").trim(), printed);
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
    `fs.readdirSync(".", { recursive: true }).filter((f) => /lib.*\\.d\\.ts$/.test(f)).map((f) => fs.readFileSync(f, "utf8")).join("")`,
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
    assert.equal(await firstLogOf(new URL(page, url).href), printed);
});

test("it runs under Vite, in development and built, with its workers", async () => {
  const workers = `import { connect } from "ssvep-wasm/browser";\nawait (await connect({ kind: "simulator" })).close();\n`;
  writeFileSync(join(app, "main.js"), workers + example);
  writeFileSync(join(app, "index.html"), `<script type="module" src="main.js"></script>`);
  const config = { root: app, configFile: false, logLevel: "error", optimizeDeps: { entries: "index.html" } };
  const server = await createServer({ ...config, server: { host: "127.0.0.1", port: 0 } });
  after(() => server.close());
  assert.equal(await firstLogOf((await server.listen()).resolvedUrls.local[0]), printed);

  await build(config);
  assert.equal(await firstLogOf((await serveSite({ folder: join(app, "dist") })).url), printed);
});

test("etrca gets 63.1% of the real recording in Chromium", needsRecordings, async () => {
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
  assert.equal(await firstLogOf(new URL("real.html", (await serveSite({ folder: app })).url).href), "63.1");
});

test(
  "a git URL builds the package from source",
  { skip: !process.env.SSVEP_TEST_GIT && "it takes minutes; set SSVEP_TEST_GIT=1" },
  () => {
    const folder = installed("from-git", `git+${pathToFileURL(root).href}`);
    assert.equal(sh(folder, process.execPath, "example.js").trim(), printed);
  },
);
