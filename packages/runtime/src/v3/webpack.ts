// Format 3: deferred imports in output for webpack and rspack. Import calls and sources are as in format 2.
export { namespace } from "../defer/deferred-module.js";
export { expecting } from "../defer/expecting.js";
export { defer, deferEach, deferRequire, inCycle, loadWith } from "../hosts/webpack/deferred.js";
export { settle } from "../hosts/webpack/eager-import.js";
