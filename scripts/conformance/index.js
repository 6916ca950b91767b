// npm run conformance -- <test262 checkout> [--suite name] [--output name] [--filter text] [--node major]
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { nodeBinary, removeProjects } from "../../test/support/harness/index.js";
import { knownFailure } from "./known-failures.js";
import { runTest } from "./run-test.js";
import { loadSuites } from "./suites.js";

const list = { type: "string", multiple: true };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { suite: list, output: list, filter: { type: "string" }, node: { type: "string" } },
});
if (positionals.length !== 1) {
  console.error(
    "Usage: npm run conformance -- <test262 checkout> [--suite name] [--output name] [--filter text] [--node major]",
  );
  process.exit(2);
}

async function runAll(tests, output, node) {
  const failures = new Map();
  const queue = [...tests];
  const work = async () => {
    for (let test; (test = queue.shift());) failures.set(test.path, await runTest(test, output, node));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  removeProjects();
  return tests.map(({ path }) => ({ path, failure: failures.get(path), known: knownFailure(path, output) }));
}

const totals = { passed: 0, failed: 0, skipped: 0 };
const suites = loadSuites(resolve(process.env.INIT_CWD ?? ".", positionals[0]));
for (const [name, suite] of Object.entries(suites)) {
  const outputs = Object.keys(suite.mustPass).filter((output) => values.output?.includes(output) ?? true);
  if (outputs.length === 0 || values.suite?.includes(name) === false) continue;
  const tests = suite.tests().filter(({ path }) => path.includes(values.filter ?? ""));
  const major = suite.node ?? values.node;

  for (const output of tests.length > 0 ? outputs : []) {
    const results = await runAll(tests, output, major && nodeBinary(major));
    const passed = results.filter(({ failure }) => !failure).length;
    const tooFew = !values.filter && passed < suite.mustPass[output];
    console.log(
      `${name}, ${output}: ${passed} of ${tests.length}${tooFew ? `, FEWER THAN THE REQUIRED ${suite.mustPass[output]}` : ""}`,
    );
    if (tooFew) process.exitCode = 1;

    for (const { path, failure, known } of results) {
      totals[!failure === !known ? (known ? "skipped" : "passed") : "failed"]++;
      if (failure && known) console.log(`  known   ${path}\n          ${known}`);
      else if (failure) console.log(`  FAILED  ${path}\n          ${failure}`);
      else if (known) console.log(`  PASSED, BUT LISTED AS A KNOWN FAILURE  ${path}`);
    }
  }
}
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} known failures`);
if (totals.failed > 0 || totals.passed === 0) process.exitCode = 1;
