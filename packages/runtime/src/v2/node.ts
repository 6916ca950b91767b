// Format 2: format 1, and what the `defer` option adds.
export * from "../v1/node.js";
export { asOrdinaryImport as expecting } from "../defer/ordinary-import.js";
