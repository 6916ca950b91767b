// From a slow start to a quick one, on svgo as npm has it, with no build: the trace, its list, and the times.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { alternate, execute } from "../bench/measure.js";
import { installedTool, nodeBinary, REAL_TOOLS, removeProjects } from "../../test/support/harness/index.js";

const TRACE = ["--import", "@phase-imports/runtime/trace"];
const REGISTER = ["--import", "@phase-imports/babel-plugin-transform/register"];

const node = nodeBinary(24);

try {
  const { main, cwd } = installedTool("svgo", REAL_TOOLS.svgo);
  const envWith = (options) => ({ PHASE_IMPORTS_CACHE: join(cwd, "../cache"), PHASE_IMPORTS_OPTIONS: options });

  function show(flags, options) {
    const variable = options ? `PHASE_IMPORTS_OPTIONS='${options}' ` : "";
    console.log(`\n$ ${variable}node ${flags.join(" ")} svgo/bin/svgo.js --version`);
    const { stdout, stderr, status } = spawnSync(node, [...flags, main, "--version"], {
      cwd: join(main, "../.."),
      env: envWith(options),
      encoding: "utf8",
    });
    console.log((stdout + stderr).trimEnd());
    if (status !== 0) throw new Error("svgo failed.");
    return stderr;
  }

  console.log("\n\nsvgo, from npm, on Node 24. Why does it start slowly?");
  const options = `{ ${/"defer": .*/.exec(show(TRACE))[0]} }`;
  console.log("\nPaste that list. The first run compiles, and later ones come from the cache.");
  show(REGISTER, options);
  show([...REGISTER, ...TRACE], options);

  const time = (flags) => execute([node, ...flags, main, "--version"], { cwd, env: envWith(options) }).elapsed;
  const { before, after } = alternate({ before: [], after: REGISTER }, 5, time);
  console.log(`\nsvgo --version, median of 5 runs: ${before.toFixed(0)} ms before, ${after.toFixed(0)} ms after`);
} finally {
  removeProjects();
}
