// Format 2: what modules call as Vite's development server and Vitest serve them.
import { hold } from "../hosts/vite.js";

export { define, defineInRunner, evaluate, runAll, runImported } from "../hosts/vite.js";
export { runSavedImport as runNoted, saveSpecifier as note } from "../hosts/vite.js";

// In this format a lazy module never runs as it is loaded, but only when an importer asks.
hold("format 2");
