// The tarball in a browser, wherever people put it. No bundler is given a setting for its sake.

import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import sirv from "sirv";
import * as vite from "vite";
import webpack from "webpack";
import { firstLogOf, launchBrowser } from "../support/browser.js";
import { patient } from "../support/library-page.js";
import { installTarball, scratchFolder, sh } from "../support/tarball.js";

const browser = await launchBrowser();
after(() => browser.close());
const app = installTarball();
const dist = join(app, "node_modules/ssvep-wasm/dist");

/** Runs in the page, and uses every wasm module and both workers. */
async function useEverything(ssvep, { connect, DecoderWorker }, source) {
  await ssvep.init(source);
  const options = { method: "cca", sampleRate: 250, frequencies: [9, 11, 13], window: 1 };
  const simulated = ssvep.simulate({ frequencies: options.frequencies, blocks: 1, noise: 0.1 });
  const trials = ssvep.readEpochs(ssvep.writeEpochs({ ...simulated, ...options }));
  const [, channels, samples] = trials.shape;
  const epoch = { data: trials.data.slice(0, channels * samples), shape: [channels, samples] };
  await ssvep.initMat73();

  const here = ssvep.fit(options).predict(epoch);
  const there = await (await new DecoderWorker().fit(options)).predict(epoch);
  const { info } = await connect({ kind: "simulator" });
  console.log([here.label === trials.labels[0], there.label === trials.labels[0], info.sampleRate].join());
}
const EXPECTED = "true,true,250";

const program = ({ main = "ssvep-wasm", browser = "ssvep-wasm/browser", source = "" } = {}) => `
  import * as ssvep from "${main}";
  import * as browser from "${browser}";
  (${useEverything})(ssvep, browser, ${source});`;
const unbundled = (folder, source) =>
  program({ main: `${folder}/lib/index.js`, browser: `${folder}/lib/browser/index.js`, source });

const entry = join(app, "main.js");
writeFileSync(entry, program());

async function serve(folder, headers = {}) {
  const setHeaders = (response) => response.setHeaders(new Map(Object.entries(headers)));
  const server = createServer(sirv(folder, { setHeaders }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Opens a page of `main.js` in a folder, outside which nothing is served. */
async function assertWorks(folder, { type = "module", headers } = {}) {
  writeFileSync(join(folder, "index.html"), `<script type="${type}" src="main.js"></script>`);
  assert.equal(await firstLogOf(browser, await serve(folder, headers)), EXPECTED);
}

const filesOf = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).filter((file) => pattern.test(file));

for (const [name, options, type] of [
  ["a classic script", {}, "text/javascript"],
  ["a minified module", { format: "esm", minify: true }],
  ["modules in chunks", { format: "esm", splitting: true }],
]) {
  test(`esbuild: ${name}`, patient, async () => {
    const outdir = scratchFolder();
    const { warnings } = await esbuild.build({ entryPoints: [entry], bundle: true, outdir, ...options });
    assert.deepEqual(warnings, []);
    await assertWorks(outdir, { type });
  });
}

test("esbuild: a page that imports only the browser's entry can record", patient, async () => {
  const outdir = scratchFolder();
  const contents = `import { connect } from "ssvep-wasm/browser";
    const source = await connect({ kind: "simulator" });
    const { name } = await source.record();
    console.log([name.endsWith(".xdf"), source.state === "streaming", source.info.sampleRate].join());`;
  const outfile = join(outdir, "main.js");
  await esbuild.build({ stdin: { contents, resolveDir: app }, bundle: true, format: "esm", outfile });
  await assertWorks(outdir);
});

test("esbuild: a program for Node, which carries no readers if it only decodes", async () => {
  const outfile = join(scratchFolder(), "main.cjs");
  const contents = `import { init, itr } from "ssvep-wasm/decode"; init().then(() => console.log(itr(2, 1, 1)));`;
  await esbuild.build({ stdin: { contents, resolveDir: app }, bundle: true, platform: "node", outfile });
  assert.equal(sh(app, process.execPath, outfile).trim(), "60");
  assert.doesNotMatch(readFileSync(outfile, "utf8"), /readers-wasm/);
});

test("webpack, which keeps the wasm in files of its own", patient, async () => {
  const path = scratchFolder();
  const config = { mode: "production", context: app, entry, output: { path }, performance: false };
  const { errors, warnings } = (await promisify(webpack)(config)).toJson();
  assert.deepEqual([...errors, ...warnings], []);
  assert.ok(filesOf(path, /\.wasm$/).length >= 2);
  await assertWorks(path, { type: "text/javascript" });
});

test("Vite, in development and built", patient, async () => {
  writeFileSync(join(app, "index.html"), `<script type="module" src="main.js"></script>`);
  const config = { root: app, configFile: false, logLevel: "error", optimizeDeps: { entries: "index.html" } };
  const server = await vite.createServer({ ...config, server: { host: "127.0.0.1", port: 0 } });
  after(() => server.close());
  assert.equal(await firstLogOf(browser, (await server.listen()).resolvedUrls.local[0]), EXPECTED);

  await vite.build(config);
  assert.ok(filesOf(join(app, "dist"), /\.wasm$/).length >= 2);
  assert.equal(await firstLogOf(browser, await serve(join(app, "dist"))), EXPECTED);
});

test("from another origin, as a CDN serves it", patient, async () => {
  const cdn = await serve(dist, { "Access-Control-Allow-Origin": "*" });
  const site = scratchFolder();
  writeFileSync(join(site, "main.js"), unbundled(cdn.slice(0, -1)));
  await assertWorks(site);
});

test("from its own origin, under a policy that allows nothing else", patient, async () => {
  const site = scratchFolder();
  cpSync(dist, site, { recursive: true });
  writeFileSync(join(site, "main.js"), unbundled("."));
  await assertWorks(site, {
    headers: { "Content-Security-Policy": "default-src 'self' 'wasm-unsafe-eval'" },
  });
});

const bytesOf = (name) => `await (await fetch("moved/${name}_bg.wasm")).arrayBuffer()`;
for (const [name, source] of [
  ["a URL", `"moved/decoders_bg.wasm"`],
  ["wasm-bindgen's object", `{ module_or_path: new URL("moved/decoders_bg.wasm", location.href) }`],
  ["bytes and a response", `{ decoders: ${bytesOf("decoders")}, readers: fetch("moved/readers_bg.wasm") }`],
  [
    "a compiled module",
    `{ decoders: await WebAssembly.compile(${bytesOf("decoders")}), readers: ${bytesOf("readers")} }`,
  ],
]) {
  test(`with the wasm moved, init takes ${name}, for the workers too`, patient, async () => {
    const site = scratchFolder();
    cpSync(dist, site, { recursive: true });
    cpSync(join(site, "wasm"), join(site, "moved"), { recursive: true });
    for (const file of filesOf(site, /^wasm.(decoders|readers)_bg/)) rmSync(join(site, file));
    writeFileSync(join(site, "main.js"), unbundled(".", source));
    await assertWorks(site);
  });
}
