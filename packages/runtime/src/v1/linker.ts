// Format 1: what the transform package's createModuleSource calls.
export { sourceFromText, type SourceText } from "../linker/created-source.js";
