// Format 3: deferred imports in output for webpack and rspack. Import calls and sources are as in format 2.
export { namespace } from "../defer/deferred-module.js";
export { asOrdinaryImport as expecting } from "../defer/ordinary-import.js";
export { settle } from "../hosts/webpack/eager-import.js";
export { defer, deferEach, deferRequire, inCycle } from "../hosts/webpack/handles.js";
export { loadWith } from "../hosts/webpack/targets.js";
