import assert from "node:assert/strict";
import { test } from "node:test";
import { init, openBlob, openFile } from "ssvep-wasm";
import { fixture } from "../support/files.js";

await init();

test("the reader of MAT v7.3 is loaded when such a file turns up, and not before", async () => {
  const [old, hdf5] = ["beta.mat", "beta-v73.mat"].map(fixture);
  const expected = await openBlob(new Blob([old]), { seconds: 0.1 });
  assert.throws(() => openFile(hdf5), { code: "unknown-format", message: /initMat73/ });

  assert.deepEqual(await openBlob(new Blob([hdf5]), { seconds: 0.1 }), expected);
  for (const bytes of [old, hdf5]) assert.deepEqual(openFile(bytes, { seconds: 0.1 }), expected);
  assert.throws(() => openFile(hdf5.subarray(0, 3000)), { code: "damaged-file" });
});
