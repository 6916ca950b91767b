// Format 2: what host mode's output for Metro calls. It may hold no import(), which Metro would refuse.
export { namespace } from "../defer/deferred-module.js";
export { defer, dynamicImport, importDefer, importSource, source } from "../hosts/metro.js";
export { asOrdinaryImport as expecting } from "../defer/ordinary-import.js";
