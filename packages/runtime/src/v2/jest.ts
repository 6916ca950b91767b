// Format 2: what host mode's output calls in Jest's ES module mode.
export { namespace } from "../defer/deferred-module.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../hosts/jest/es-modules.js";
