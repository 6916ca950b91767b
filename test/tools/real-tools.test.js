import { join } from "node:path";
import { nodeBinary, prepareRealTool, REAL_TOOLS, repositoryRoot, runNode } from "../support/harness/index.js";

describe.each(Object.entries(REAL_TOOLS))("%s, compiled with { defer: true },", (name, { command, input }) => {
  let tool;
  beforeAll(() => {
    tool = prepareRealTool(name);
  });
  const both = (flags, args) =>
    Promise.all(
      [tool.original, tool.deferred].map((main) =>
        runNode([...flags, main, ...args], { cwd: tool.cwd, node: nodeBinary(24), input }),
      ),
    );

  test("gives the same result for a real command", async () => {
    const [original, deferred] = await both([], command);
    expect(original.stdout + original.stderr).toMatch(/<path |3 problems|type may not be empty/);
    expect([deferred, tool.warnings]).toEqual([original, []]);
  });

  test("loads under a fifth of the modules for --version", async () => {
    const [original, deferred] = await both(
      ["--require", join(repositoryRoot, "scripts/count-modules.cjs")],
      ["--version"],
    );
    const modulesOf = ({ stderr }) => Number(/modules: (\d+)/.exec(stderr)[1]);
    expect(original.stdout).toMatch(/\d+\.\d+\.\d+/);
    expect([deferred.stdout, deferred.status]).toEqual([original.stdout, 0]);
    expect(modulesOf(deferred)).toBeLessThan(modulesOf(original) / 5);
  });
});
