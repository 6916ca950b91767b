// Format 4: format 3, and what an ES module calls whose wait module holds its deferred imports.
export * from "../v3/webpack.js";
export { exportsOf, namespaceOf } from "../hosts/webpack/deferred.js";
export { accepted, anyModule, commonJS, runningUntil, targetsInCycle } from "../hosts/webpack/targets.js";
