import { SsvepError } from "./error.js";

/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number> & Iterable<number>;

/**
 * What a caller may pass for a type that was generated from Rust: whatever may be `undefined` may be
 * left out, lists may be read-only, and lists of numbers may be typed arrays.
 */
export type Input<T, List = Numbers> = T extends number[]
  ? number[] extends T
    ? List
    : Readonly<T>
  : T extends (infer Item)[]
    ? readonly Input<Item, List>[]
    : T extends object
      ? { [Key in keyof T as undefined extends T[Key] ? never : Key]: Input<T[Key], List> } & {
          [Key in keyof T as undefined extends T[Key] ? Key : never]?: Input<T[Key], List> | undefined;
        }
      : T;

/** Refuses options that are no object, or that have a name beyond those `known`. */
export function refuseUnknown(options: unknown, known: string[]): void {
  if (typeof options !== "object" || options === null)
    throw new SsvepError("invalid-argument", `options must be an object; choose from ${known.join(", ")}`, {
      choices: known,
    });
  const [name] =
    Object.entries(options).find(([name, value]) => value !== undefined && !known.includes(name)) ?? [];
  if (name !== undefined)
    throw new SsvepError("unknown-option", `there is no option "${name}"; choose from ${known.join(", ")}`, {
      option: name,
      choices: known,
    });
}
