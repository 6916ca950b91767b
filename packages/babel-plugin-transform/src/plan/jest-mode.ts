/** Without this, Jest asks for an ES module only to count an untested file for coverage, and never runs it. */
export const jestRunsESModules = (): boolean => "SourceTextModule" in process.getBuiltinModule("vm");
