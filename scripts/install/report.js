const totals = { passed: 0, failed: 0 };

/** Runs one check and prints its outcome. Returns whether it passed. */
export async function check(name, action) {
  const start = performance.now();
  try {
    await action();
    totals.passed++;
    console.log(`ok    ${name} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
    return true;
  } catch (error) {
    totals.failed++;
    console.log(`FAIL  ${name}\n${error.message.replace(/^/gm, "      ")}`);
    return false;
  }
}

export function summarize() {
  console.log(`\n${totals.passed} passed, ${totals.failed} failed`);
  if (totals.failed > 0 || totals.passed === 0) process.exitCode = 1;
}
