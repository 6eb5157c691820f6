// Real recordings, which are not part of the project. Tests that need them skip where they are absent.

import { hasRecordings } from "../../benches/lib/recordings.js";

export * from "../../benches/lib/recordings.js";

/** Options for `test`. */
export const needsRecordings = {
  skip: !hasRecordings && "the real recordings are absent; SSVEP_DATA names their folder",
};
