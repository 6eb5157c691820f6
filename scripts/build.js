import { buildPackage, buildSite } from "./lib/build.js";

if (process.argv.includes("--site")) buildSite();
else buildPackage();
