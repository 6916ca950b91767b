import { join } from "node:path";
import {
  compileTree,
  createProject,
  GRAPH_DRIVER,
  graphFiles,
  runNode,
  sampleGraphs,
} from "../support/harness/index.js";

const SEED = 20261;

test("without deferred imports, a random graph prints what Node prints for its source", async () => {
  const graphs = sampleGraphs({ deferred: false }, SEED, 150);
  const folders = graphs.map((_, index) => `g${index}`);
  const files = Object.assign(
    { "driver.js": GRAPH_DRIVER },
    ...graphs.map((graph, index) => graphFiles(graph, folders[index])),
  );
  const project = createProject(files);
  const { directory } = compileTree(project, "exact", {
    plugin: { mode: "exact", entries: ["*/main.js"] },
    isCompiled: (name) => name.startsWith("g"),
  });

  const traces = async (root) => (await runNode([join(root, "driver.js"), ...folders])).stdout.trim().split("\n");
  const native = await traces(project.source);
  expect(native).toHaveLength(graphs.length);
  for (const feature of ["resumes", "catches ReferenceError", "fails m", "done"])
    expect(native.join()).toContain(feature);
  expect(await traces(directory)).toEqual(native);
});
