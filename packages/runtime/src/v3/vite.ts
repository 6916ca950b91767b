// Format 3: what modules call as Vite's development server and Vitest serve them.
export { define, defineInRunner, evaluate, runAll, runImported } from "../hosts/vite.js";
export { runSavedImport as runNoted, saveSpecifier as note } from "../hosts/vite.js";
export { hold, release, runsAgain } from "../hosts/vite.js";
