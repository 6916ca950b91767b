// Format 3: what the `barrels` option adds to CommonJS output. It is small, since Jest loads it for each test file.
export { loadNames as take, reexport } from "../barrels/commonjs.js";
