// What the start-up trace asks of the compiler, so that it suggests only what the build accepts.
export { unwantedReexports } from "./barrels.js";
export { judgeImports, refusedElsewhere } from "./imports.js";
