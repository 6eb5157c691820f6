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
