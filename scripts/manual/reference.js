// The generated reference, and the links that lead to it from the hand-written pages.

import { ReflectionKind } from "typedoc";

/** @typedef {import("typedoc").CommentDisplayPart[]} Parts */

/** `ssvep-wasm/decode` is a part of the first. */
export const ENTRIES = ["dist/lib/index.d.ts", "dist/lib/browser/index.d.ts"];

/** @param {import("typedoc").ProjectReflection} project */
export function nameEntries(project) {
  for (const entry of project.getChildrenByKind(ReflectionKind.Module))
    entry.name = entry.name === "index" ? "ssvep-wasm" : `ssvep-wasm/${entry.name}`;
}

/**
 * Makes a link of each `name` or `name(...)` in the pages that the package exports.
 * @param {import("typedoc").ProjectReflection} project
 */
export function linkNames(project) {
  const entries = project.getChildrenByKind(ReflectionKind.Module);
  const exported = entries.flatMap(({ children = [] }) => children).filter((child) => !child.isReference());
  // Where both entries have a name, that of `ssvep-wasm` comes last and wins.
  const named = new Map([...entries, ...exported.reverse()].map((target) => [target.name, target]));

  /** @type {(parts: Parts) => Parts} */
  function withLinks(parts) {
    let before = "";
    return parts.map((part) => {
      const isInLinkOrHeading = /\[[^\]\n]*$|(^|\n)#.*$/.test(before);
      before = (before + part.text).slice(-200);
      const [, text = "", name = ""] = /^`(([\w/-]+)(?:\(.*\))?)`$/.exec(part.text) ?? [];
      const target = part.kind === "code" && !isInLinkOrHeading && named.get(name);
      return target ? { kind: "inline-tag", tag: "@linkcode", text, target } : part;
    });
  }

  project.readme &&= withLinks(project.readme);
  for (const page of project.documents ?? []) page.content = withLinks(page.content);
}

/**
 * Comments that came from Rust link to Rust's items, which are not in this reference.
 * @param {import("markdown-it").default} parser
 */
export function dropRustLinks(parser) {
  parser.core.ruler.before("normalize", "rust-links", (state) => {
    state.src = state.src.replace(/\[(`[^`]+`)\](?:\(\w+::[\w:]+\)|(?!\())/g, "$1");
  });
}
