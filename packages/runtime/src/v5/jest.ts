// Format 5: what the options add to CommonJS in Jest.
export { loadNames as take, reexport } from "../barrels/commonjs.js";
export { requireOnUse, stopPostponing } from "../hosts/jest/postponed.js";
