// Format 2: what host mode's output for a bundler calls, and the modules that are generated for it.
export { adoptNamespace as adopt, namespace, resolveLater } from "../defer/deferred-module.js";
export { interop } from "../defer/interop.js";
export { interopOf } from "../hosts/bundle/commonjs.js";
export { cyclic, forget, handle } from "../hosts/bundle/deferred.js";
export { adoptExports, partial, required, settled, unwrap } from "../hosts/bundle/released.js";
export { dynamicImport, importDefer, importSource, warnsOfEagerness } from "../hosts/bundle/import-calls.js";
export { compiledWasm, fetchWasm, inlineWasm, sharedWasm, source, sourceWith } from "../hosts/bundle/sources.js";
export { asOrdinaryImport as expecting } from "../defer/ordinary-import.js";
