// Format 2: format 1, and what the `defer` option adds.
export * from "../v1/commonjs.js";
export { chosenByOption as expecting } from "../hosts/commonjs/phase-imports.js";
