// From a slow start to a quick one, on svgo as npm has it: the trace, one line of configuration, and the times.
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { alternate } from "../bench/measure.js";
import { nodeBinary, prepareRealTool, removeProjects } from "../harness/index.js";

const node = nodeBinary(24);

function trace(main) {
  console.log("\n$ node --import @phase-imports/runtime/trace bin/svgo.js --version");
  const { stdout, stderr } = spawnSync(node, ["--import", "@phase-imports/runtime/trace", main, "--version"], {
    cwd: join(dirname(main), ".."),
    encoding: "utf8",
  });
  console.log((stdout + stderr).trimEnd());
  return stderr;
}

try {
  console.log("\n\nsvgo, from npm, on Node 24. Why does it start slowly?");
  const [, list] = /"defer": (.*)/.exec(trace(prepareRealTool("svgo", false).original));

  console.log(`\nbabel.config.json: { "plugins": [["@phase-imports/transform", { "defer": ${list} }]] }`);
  const { original, deferred, warnings } = prepareRealTool("svgo", JSON.parse(list));
  for (const warning of warnings) console.log(warning.split("\n", 1)[0]);
  trace(deferred);

  const { before, after } = alternate(
    { before: [node, original, "--version"], after: [node, deferred, "--version"] },
    5,
  );
  console.log(`\nsvgo --version, median of 5 runs: ${before.toFixed(0)} ms before, ${after.toFixed(0)} ms after`);
} finally {
  removeProjects();
}
