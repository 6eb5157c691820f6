// Finds circles of imports.

/** @typedef {import("./imports.js").Graph} Graph */

/**
 * @param {Graph} graph
 * @param {string} start
 * @returns {string[] | undefined} the shortest way from `start` back to it
 */
function circleThrough(graph, start) {
  const ways = new Map([[start, [start]]]);
  // A map's iterator also visits what is added on the way, which makes this breadth-first.
  for (const [node, way] of ways) {
    for (const next of graph.get(node) ?? []) {
      if (next === start) return [...way, start];
      if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
  return undefined;
}

/**
 * The same imports, between the entries of the deepest folder that holds both files. Two folders can
 * need each other even if no files do.
 * @param {Graph} graph
 * @returns {Graph}
 */
function amongSiblings(graph) {
  /** @type {Graph} */
  const siblings = new Map();
  for (const [file, imports] of graph) {
    for (const imported of imports) {
      const paths = [file.split("/"), imported.split("/")];
      const depth = paths[0]?.findIndex((part, index) => part !== paths[1]?.[index]) ?? 0;
      const [from = "", to = ""] = paths.map((parts) => parts.slice(0, depth + 1).join("/"));
      siblings.set(from, (siblings.get(from) ?? new Set()).add(to));
    }
  }
  return siblings;
}

/**
 * @param {Graph} files
 * @returns {string[]} enough circles to name every file and folder that lies on one
 */
export function circlesIn(files) {
  const circles = new Set();
  for (const graph of [files, amongSiblings(files)]) {
    const named = new Set();
    for (const node of graph.keys()) {
      const circle = named.has(node) ? undefined : circleThrough(graph, node);
      if (!circle) continue;
      for (const member of circle) named.add(member);
      circles.add(circle.join(" -> "));
    }
  }
  return [...circles];
}
