// Format 3: what modules call as Vite's development server and Vitest serve them.
export { define, defineInRunner, evaluate, note, runAll, runImported, runNoted } from "../hosts/vite.js";
export { hold, release, runsAgain } from "../hosts/vite.js";
