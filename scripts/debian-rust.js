// The one step of the Debian route that needs root. The build names it when it lacks the rights.

import { installDebianRust } from "./lib/debian.js";

installDebianRust();
