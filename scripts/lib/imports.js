// Which source file imports which, in Rust and in TypeScript.

import { posix } from "node:path";
import ts from "typescript";

/** @typedef {Map<string, Set<string>>} Graph each file, and the files that it imports */
/** @typedef {Record<string, string>} Sources each file, and its text */

/**
 * Imports of types count too.
 * @param {Sources} sources
 * @returns {Graph}
 */
export function scriptImports(sources) {
  /** @type {(file: string, source: string) => string[]} */
  const importsOf = (file, source) =>
    ts
      .preProcessFile(source)
      .importedFiles.map(({ fileName }) => posix.join(posix.dirname(file), fileName))
      .flatMap((path) => [path, path.replace(/\.js$/, ".ts")].filter((name) => name in sources));
  return new Map(Object.entries(sources).map(([file, source]) => [file, new Set(importsOf(file, source))]));
}

/**
 * Without comments, strings and the tests at its end.
 * @param {string} source
 */
function rustCode(source) {
  const [code = ""] = source.split(/^#\[cfg\((?:all\()?test\b.*\]\r?\nmod \w+ \{/m);
  return code.replaceAll(/\/\/.*|r#".*?"#|'\\?"'|"(?:\\[^]|[^"\\])*"/g, "");
}

/**
 * `a::{b, c::{self, d}}` gives `a::b`, `a::c` and `a::c::d`.
 * @param {string} tree
 * @returns {string[]}
 */
function flatten(tree) {
  const flatter = tree.replace(/([\w:]*)\{([^{}]*)\}/, (_, prefix, /** @type {string} */ items) =>
    items.replaceAll(/[^,\s][^,]*/g, (item) => prefix + item),
  );
  if (flatter !== tree) return flatten(flatter);
  return tree.split(",").flatMap((path) => path.trim().replace(/::self\b/, "") || []);
}

/**
 * A name leads to the file that defines it, through any re-exports. Declaring a module or
 * re-exporting from it is no import. Nor is a name from an enclosing module, of which a file is part.
 * @param {Sources} sources those of one crate, below src/
 * @returns {Graph}
 */
export function rustImports(sources) {
  const modules = new Map(
    Object.entries(sources).map(([file, source]) => {
      const name = file.replace(/^src/, "crate").replace(/(\/mod|\/lib)?\.rs$/, "");
      return [name.replaceAll("/", "::"), { file, ...parseRust(source) }];
    }),
  );

  /** @type {(module: string, path: string[]) => string | undefined} the module that defines it */
  const resolve = (module, [first, ...rest]) => {
    if (first === undefined) return module;
    if (first === "crate") return resolve("crate", rest);
    if (first === "self") return resolve(module, rest);
    if (first === "super") return resolve(module.replace(/::\w+$/, ""), rest);
    if (modules.has(`${module}::${first}`)) return resolve(`${module}::${first}`, rest);
    const origin = modules.get(module)?.names.get(first);
    return origin && origin[0] !== first ? resolve(module, [...origin, ...rest]) : module;
  };

  return new Map(
    [...modules].map(([module, { file, paths }]) => {
      const targets = paths
        .map((path) => resolve(module, path) ?? "crate")
        .filter((target) => !`${module}::`.startsWith(`${target}::`));
      return [file, new Set(targets.flatMap((target) => modules.get(target)?.file ?? []))];
    }),
  );
}

/**
 * @param {string} source
 * @returns {{ names: Map<string, string[]>, paths: string[][] }} what `use` brings in, and the paths used
 */
function parseRust(source) {
  const names = new Map();
  /** @type {string[][]} */
  const paths = [];
  const body = rustCode(source).replaceAll(/(pub\S* )?\buse ([^;]+);/g, (_, isExport, tree) => {
    for (const item of flatten(tree)) {
      const [path = [], alias] = item.split(" as ").map((part) => part.split("::"));
      names.set((alias ?? path).at(-1), path);
      if (!isExport) paths.push(path);
    }
    return "";
  });
  for (const [path] of body.matchAll(/\w+(::\w+)+/g)) paths.push(path.split("::"));
  // A name that is re-exported may be used here as well.
  for (const [word] of body.replaceAll(/\bmod \w+;/g, "").matchAll(/\w+/g))
    if (names.has(word)) paths.push([word]);
  return { names, paths };
}
