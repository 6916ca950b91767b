// Format 1: what host mode's CommonJS output calls, on Node, in Jest or in a later bundle.
export { namespace } from "../defer/deferred-module.js";
export { finished } from "../hosts/commonjs/later.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../hosts/commonjs/phase-imports.js";
export { newWorker } from "../source/worker.js";
