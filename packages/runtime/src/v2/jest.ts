// Format 2: what host mode's output calls in Jest's ES module mode.
export { namespace } from "../deferred-module.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../hosts/node/jest.js";
