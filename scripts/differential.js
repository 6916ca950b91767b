// Compares exact mode with Bun and Node 26 on random graphs with deferred imports.
// npm run differential -- [--graphs 1000] [--seed 1]
import { join } from "node:path";
import { parseArgs } from "node:util";
import {
  bunBinary,
  compileTree,
  createProject,
  GRAPH_DRIVER,
  graphFiles,
  stockNodeBinary,
  removeProjects,
  runNode,
  sampleGraphs,
} from "../test/support/harness/index.js";

const { values } = parseArgs({
  options: { graphs: { type: "string", default: "1000" }, seed: { type: "string", default: "1" } },
});
const wanted = Number(values.graphs);
const BATCH = 250;
const engines = { bun: [bunBinary()], node: [stockNodeBinary(26), "--js-defer-import-eval"] };

/** One line for each folder. An engine that crashes or hangs on a graph starts again after it. */
async function traces([node, ...flags], root, folders) {
  const results = [];
  while (results.length < folders.length) {
    const { stdout } = await runNode([...flags, join(root, "driver.js"), ...folders.slice(results.length)], {
      node,
      timeout: 15_000,
      mayHang: true,
    });
    results.push(...stdout.split("\n").slice(0, -1));
    if (results.length < folders.length) results.push(undefined);
  }
  return results;
}

const count = { generated: 0, agreed: 0, different: 0 };
for (let batch = 0; count.agreed < wanted; batch++) {
  const graphs = sampleGraphs({ deferred: true }, Number(values.seed) * 1000 + batch, BATCH);
  const folders = graphs.map((_, index) => `g${index}`);
  const project = createProject(
    Object.assign({ "driver.js": GRAPH_DRIVER }, ...graphs.map((graph, index) => graphFiles(graph, folders[index]))),
  );
  const { directory } = compileTree(project, "exact", {
    plugin: { mode: "exact", entries: ["*/main.js"] },
    isCompiled: (name) => name.startsWith("g"),
  });

  const [bun, node] = await Promise.all(
    Object.values(engines).map((engine) => traces(engine, project.source, folders)),
  );
  const ours = await traces([process.execPath], directory, folders);
  const agreed = folders
    .map((_, index) => index)
    .filter((index) => bun[index] !== undefined && bun[index] === node[index]);
  if (agreed.length === 0) throw new Error("Bun and Node 26 agree on nothing. Check that both run `import defer`.");
  for (const index of agreed.filter((each) => ours[each] !== bun[each])) {
    count.different++;
    console.log(`${JSON.stringify(graphs[index])}\n  engines: ${bun[index]}\n  exact:   ${ours[index]}`);
  }
  count.generated += BATCH;
  count.agreed += agreed.length;
  removeProjects();
}
console.log(
  `Bun and Node 26 agree on ${count.agreed} of ${count.generated} graphs. Exact mode differs on ${count.different} of those.`,
);
process.exitCode = count.different > 0 ? 1 : 0;
