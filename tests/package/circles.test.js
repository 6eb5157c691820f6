// The lint stage's check of imports.

import assert from "node:assert/strict";
import { test } from "node:test";
import { circlesIn } from "../../scripts/lib/circles.js";
import { rustImports, scriptImports } from "../../scripts/lib/imports.js";

const inRust = (sources) => circlesIn(rustImports({ "src/lib.rs": "", ...sources }));

test("Rust: a circle is found through groups, re-exports and inline paths", () => {
  const circles = inRust({
    "src/lib.rs": "mod a; mod b; pub use b::Thing;",
    "src/a.rs": "use crate::{error::{self, Error}, Thing as Other};",
    "src/b/mod.rs": "mod thing; pub(crate) use self::thing::Thing;",
    "src/b/thing.rs": "fn f() { super::super::a::g() }",
  });
  assert.deepEqual(circles, ["src/a.rs -> src/b/thing.rs -> src/a.rs", "src/a.rs -> src/b -> src/a.rs"]);
});

test("Rust: two folders may not need each other, even if no files do", () => {
  const circles = inRust({
    "src/a/mod.rs": "use crate::b::low::X;",
    "src/a/low.rs": "",
    "src/b/mod.rs": "use crate::a::low::Y;",
    "src/b/low.rs": "",
  });
  assert.deepEqual(circles, ["src/a -> src/b -> src/a"]);
});

test("Rust: comments, strings, tests and enclosing modules make no circle", () => {
  const circles = inRust({
    "src/a/mod.rs": "mod part; use crate::b::X; fn f() { part::g() }",
    "src/a/part.rs": "use super::f;",
    "src/b.rs": `/// [crate::a::f]\nconst S: &str = "crate::a";\n#[cfg(test)]\nmod tests {\n use crate::a::f; }`,
  });
  assert.deepEqual(circles, []);
});

test("TypeScript: imports of types and re-exports count", () => {
  const sources = { "www/a.ts": `import type { B } from "./b.js";`, "www/b.ts": `export * from "./a.js";` };
  assert.deepEqual(circlesIn(scriptImports(sources)), ["www/a.ts -> www/b.ts -> www/a.ts"]);
  assert.deepEqual(circlesIn(scriptImports({ ...sources, "www/b.ts": "" })), []);
});
