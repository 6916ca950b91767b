// Format 2: what a computed import() loads if its options turn out to have `type: "any"`.
export { importAny } from "../import-call/dynamic-import.js";
