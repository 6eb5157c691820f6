import { SsvepError } from "../error.js";

/** Refuses at once a browser that would otherwise fail, obscurely, in the first trial. */
export function checkBrowser(): void {
  // Of all that the package needs, this and popovers came last. The stimulus checks for those itself.
  if ("any" in AbortSignal) return;
  const oldest = "Chrome or Edge 116, Firefox 125 or Safari 17.4 (iOS and iPadOS 17.4)";
  throw new SsvepError("unsupported", `this browser is too old; use at least ${oldest}`);
}
