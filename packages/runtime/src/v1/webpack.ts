// Format 1: what host mode's webpack output calls, and the modules that its loader generated.
export { finished, namespace } from "../defer/deferred-module.js";
export { interop } from "../defer/interop.js";
export { forget } from "../hosts/bundle/deferred.js";
export { defer, expectSync, settled } from "../hosts/bundle/released.js";
export { dynamicImport, importDefer, importSource } from "../hosts/bundle/import-calls.js";
export { fetchWasm, inlineWasm, source } from "../hosts/bundle/sources.js";
export { newWorker } from "../source/worker.js";
