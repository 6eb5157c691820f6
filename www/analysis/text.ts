// Numbers and names as people type and read them.

export const stemOf = (fileName: string): string => fileName.replace(/(?<=.)\.[^.]*$/, "");

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Without the tail that binary fractions leave. */
export const short = (value: number): string => String(Number(value.toPrecision(5)));

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

export const wordsIn = (text: string): string[] => text.split(/[\s,;[\]]+/).filter(Boolean);

/**
 * Reads "8, 8.2", "8 8.2", "8,0; 8,2" and "0,5 1". Commas are decimal only where semicolons or spaces alone
 * separate the numbers. What is no number, or could be either, is refused, naming the field.
 */
export function numbersIn(text: string, field: string): number[] {
  const parts = text
    .trim()
    .split(text.includes(";") ? /[\s;]+/ : /\s+/)
    .filter(Boolean);
  const isDecimal = parts.length > 1 && parts.every((part) => /^-?\d+(,\d+)?$/.test(part));
  const couldBeList =
    !text.includes(";") && /[1-9],[1-9]\d/.test(text) && parts.some((part) => !part.includes(","));
  if (isDecimal && couldBeList)
    throw new Error(`${field}: the commas in "${text}" could be decimal or not; write decimals with a point`);
  return (isDecimal ? parts : wordsIn(text)).map((word) => numberIn(word, field));
}

export function numberIn(text: string, field: string): number {
  const value = Number(text.replace(",", "."));
  if (Number.isFinite(value)) return value;
  throw new Error(`${field}: "${text}" is not a number`);
}
