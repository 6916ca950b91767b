// Builds and runs real projects, for the tests, the conformance run and the benchmarks.
export * from "./bundlers.js";
export * from "./compile.js";
export * from "./engines.js";
export * from "./large-inputs.js";
export * from "./lowest-versions.js";
export * from "./option-comparison.js";
export * from "./outputs.js";
export * from "./plugins.js";
export * from "./project.js";
export * from "./real-tools.js";
export * from "./tools.js";
export * from "./toolsets.js";
export * from "./graphs.js";
