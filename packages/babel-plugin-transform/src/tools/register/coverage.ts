const isInRunnersProcess = (): boolean => process.execArgv.includes("--experimental-test-coverage");

export const isUnderCoverage = (): boolean => !!process.env.NODE_V8_COVERAGE || isInRunnersProcess();

let hasWarned = false;

/** c8 reads source maps by itself. To its children, Node's test runner differs from c8 only in the name of its folder. */
export function warnOfUnmappedCoverage(path: string): void {
  const isRunners = isInRunnersProcess() || /[\\/]node-coverage-\w+$/.test(process.env.NODE_V8_COVERAGE ?? "");
  if (hasWarned || !isRunners || process.sourceMapsEnabled) return;
  hasWarned = true;
  console.warn(
    `PhaseImportsWarning: The coverage of ${path} will be wrong, since that file is compiled. Add the flag --enable-source-maps.`,
  );
}
