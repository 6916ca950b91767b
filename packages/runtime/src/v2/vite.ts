// Format 2: what modules call as Vite's development server and Vitest serve them.
export { define, defineInRunner, evaluate, hold, note, release, runAll, runImported, runNoted } from "../hosts/vite.js";
