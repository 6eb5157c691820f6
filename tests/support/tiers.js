// `npm run test:full` runs every file that imports this a second time, with `isFull` set.

/** Whether there is time for the long form of a test. */
export const isFull = Boolean(process.env.SSVEP_FULL);

/** Options for a `test` that is too long for `npm test`. */
export const slow = { skip: !isFull && "it is long, and runs in `npm run test:full`" };
