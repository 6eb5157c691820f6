// Every method's time on the standard job, in Node.

import * as library from "ssvep-wasm/decode";
import { makeJob, standard, timeMethod } from "./lib/job.js";
import { printTable, rounded } from "./lib/table.js";

await library.init();
const job = makeJob(library, standard);
const people = [1, 2, 3].map((person) => makeJob(library, standard, person).calibration);
const chosen = process.argv.slice(2);

const rows = library
  .methods()
  .filter(({ name }) => chosen.length === 0 || chosen.includes(name))
  .map(({ name, otherPeople }) => {
    const { fit, predict } = timeMethod(library, job, name, {
      budget: 400,
      others: otherPeople > 0 ? people : undefined,
    });
    return [`\`${name}\``, rounded(fit), rounded(predict)];
  });
printTable(["Method", "Fit (ms)", "Predict (ms)"], rows);
