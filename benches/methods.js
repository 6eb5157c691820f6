// Every method's time on the standard job, in Node, as a multiple of eTRCA's.

import * as library from "ssvep-wasm/decode";
import { makeJob, standard, timeMethod } from "./lib/job.js";
import { printTable, rounded } from "./lib/table.js";

await library.init();
const job = makeJob(library, standard);
const people = [1, 2, 3].map((person) => makeJob(library, standard, person).calibration);
const chosen = process.argv.slice(2);
const unit = timeMethod(library, job, "etrca", { budget: 2000 });

const rows = library
  .methods()
  .filter(({ name }) => chosen.length === 0 || chosen.includes(name))
  .map(({ name, otherPeople }) => {
    const others = otherPeople > 0 ? people : undefined;
    try {
      const { fit, predict } = timeMethod(library, job, name, { budget: 400, others });
      return [`\`${name}\``, rounded(fit / unit.fit), rounded(predict / unit.predict)];
    } catch (error) {
      if (!(error instanceof library.SsvepError && error.code === "limit-exceeded")) throw error;
      return [`\`${name}\``, "too large a job", ""];
    }
  });
printTable(["Method", "Fit", "Predict"], rows);
