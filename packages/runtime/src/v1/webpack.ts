// Format 1: what host mode's webpack output calls, and the modules that the loader generates for it.
export { finished, namespace } from "../defer/deferred-module.js";
export { interop } from "../defer/interop.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../platforms/webpack.js";
export { expectSync, fetchWasm, forget, inlineWasm, settled } from "../platforms/webpack.js";
export { newWorker } from "../source/worker.js";
