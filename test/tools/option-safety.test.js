import { build, buildAndRun, createProject } from "../support/harness/index.js";
import { optionPrograms, ORDER_MATTERS, workingLines } from "../support/option-graphs.js";
import { CALLED_EARLY, describeOptionIn, WITH_OPTION } from "../support/option-suites.js";

describeOptionIn(["webpack", "webpack-production", "webpack-commonjs", "rspack", "vite", "vite-runner", "esbuild"]);

test.each(["webpack", "vite", "esbuild"])("the aliases of %s hide no cycle", async (output) => {
  const options = { kinds: ORDER_MATTERS, seed: 23, count: 40 };
  const project = createProject(optionPrograms({ ...options, specifier: (folder, file) => `app/${folder}/${file}` }));
  const alias = { app: project.source };
  const settings = { webpack: { resolve: { alias } }, vite: { resolve: { alias } }, esbuild: { alias } };
  const [plain, deferred] = await workingLines(
    optionPrograms(options),
    (await buildAndRun(project, output, settings)).stdout,
    (await buildAndRun(project, output, { ...settings, ...WITH_OPTION })).stdout,
  );
  expect(plain.length).toBeGreaterThan(10);
  expect(deferred).toEqual(plain);
});

test.each(["webpack", "vite", "esbuild"])("in %s, what a cycle may use too early stays ordinary", async (output) => {
  const { warnings } = await build(createProject(CALLED_EARLY), output, {
    babel: { plugin: { defer: ["./theme.js"] } },
  });
  expect(warnings.join()).toContain("a cycle may call the function that uses it before this file has started");
});
