// Format 2: what modules call as Vite's development server and Vitest serve them.
export { define, defineInRunner, evaluate, note, runAll, runImported, runNoted } from "../hosts/vite.js";
