/** Without `--experimental-vm-modules`, Jest asks for an ES module only to count an untested file. */
export const jestRunsESModules = (): boolean => "SourceTextModule" in process.getBuiltinModule("vm");
