import { join } from "node:path";

const SEED = 20261;

test("without deferred imports, a random graph prints what Node prints for its source", async () => {
  const graphs = harness.sampleGraphs({ deferred: false }, SEED, 150);
  const folders = graphs.map((_, index) => `g${index}`);
  const files = Object.assign(
    { "driver.js": harness.GRAPH_DRIVER },
    ...graphs.map((graph, index) => harness.graphFiles(graph, folders[index])),
  );
  const project = harness.createProject(files);
  const { directory } = harness.compileTree(project, "exact", {
    plugin: { mode: "exact", entries: ["*/main.js"] },
    isCompiled: (name) => name.startsWith("g"),
  });

  const traces = async (root) =>
    (await harness.runNode([join(root, "driver.js"), ...folders])).stdout.trim().split("\n");
  const native = await traces(project.source);
  expect(native).toHaveLength(graphs.length);
  for (const feature of ["resumes", "catches ReferenceError", "fails m", "done"])
    expect(native.join()).toContain(feature);
  expect(await traces(directory)).toEqual(native);
});
