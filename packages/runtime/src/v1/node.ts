// Format 1: what host mode's ES module output calls on Node.
export { finished, namespace } from "../defer/deferred-module.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../hosts/node/phase-imports.js";
export { newWorker } from "../source/worker.js";
