// Numbers and names as people type and read them.

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const stemOf = (fileName: string): string => fileName.replace(/(?<=.)\.[^.]*$/, "");

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Without the tail that binary fractions leave. */
export const short = (value: number): string => String(Number(value.toPrecision(5)));

export const wordsIn = (text: string): string[] => text.split(/[\s,;[\]]+/).filter(Boolean);

/** Reads "8, 8.2", "8 8.2" and "8,0; 8,2". What is no number is refused, naming the field. */
export function numbersIn(text: string, field: string): number[] {
  const hasDecimalCommas = !text.includes(".") && /\d,\d/.test(text) && /[\s;]/.test(text.trim());
  return wordsIn(hasDecimalCommas ? text.replace(/(?<=\d),(?=\d)/g, ".") : text).map((word) =>
    numberIn(word, field),
  );
}

export function numberIn(text: string, field: string): number {
  const value = Number(text.replace(",", "."));
  if (Number.isFinite(value)) return value;
  throw new Error(`${field}: "${text}" is not a number`);
}
