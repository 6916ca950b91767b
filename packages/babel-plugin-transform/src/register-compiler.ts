// What the register entry loads only when its cache lacks a file.
export { createCompiler } from "./register/compile.js";
export { digestOf } from "./register/scanned.js";
