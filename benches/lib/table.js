import { fail } from "../../scripts/lib/shell.js";

/** @type {(fraction: number) => string} */
export const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;

/**
 * Prints Markdown, as the docs show it.
 * @param {string[]} header
 * @param {string[][]} rows
 */
export function printTable(header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}

/** @type {(value: number) => string} */
export const rounded = (value) => String(Number(value.toPrecision(value < 100 ? 2 : 3)));

/**
 * Prints the tables that are named, or all of them if none is.
 * @param {Record<string, () => void>} tables
 * @param {string[]} names
 */
export function printChosen(tables, names) {
  for (const name of names.length > 0 ? names : Object.keys(tables)) {
    (tables[name] ?? fail(`there is no table "${name}"; choose from ${Object.keys(tables).join(", ")}`))();
  }
}
