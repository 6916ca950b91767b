// Format 2: format 1, and what the `defer` option adds.
export * from "../v1/commonjs.js";
export { asOrdinaryImport as expecting } from "../defer/ordinary-import.js";
