import { buildPackage, buildSite } from "./lib/build.js";

if (process.argv.includes("--site")) await buildSite();
else await buildPackage();
