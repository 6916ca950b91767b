import { utimesSync } from "node:fs";
import { join } from "node:path";
import { createProject, repositoryRoot, runNode } from "./support/harness/index.js";

const example = join(repositoryRoot, "examples/cli");
let demo;

// The demo also builds the example.
beforeAll(async () => {
  demo = await runNode([join(repositoryRoot, "scripts/demo/example.js")], { timeout: 170_000 });
});

describe("the demo of examples/cli", () => {
  test("succeeds without a warning", () => {
    expect(demo).toMatchObject({ stderr: "", status: 0 });
  });

  test("shows each package evaluated by the command that needs it, and at start-up only in the eager build", () => {
    const runs = [...demo.stdout.matchAll(/\$ scout (\w+).*\n\[.*start-up: (.*)\][^]*?\[.*command: (.*)\]/g)];
    expect(runs.map((match) => match.slice(1))).toEqual([
      ["help", "no package", "no package"],
      ["age", "no package", "date-fns"],
      ["exports", "no package", "typescript"],
      ["grep", "no package", "no package"],
      ["help", "date-fns, typescript", "no package"],
    ]);
  });

  test("prints both start-up times", () => {
    expect(demo.stdout).toMatch(/deferred +\d+ ms\n +eager +\d+ ms/);
  });
});

describe("examples/cli", () => {
  const { source } = createProject({
    "index.ts": 'export * from "./shapes.js";\nexport const size: number = 1;',
    "shapes.ts": "export interface Circle {}",
    "colors.txt": "red #ff0000\nnone\nblue #0000ff",
  });
  const scout = (...args) => runNode([join(example, "dist/main.js"), ...args], { cwd: source });

  test("lists exports with TypeScript", async () => {
    expect(await scout("exports", "index.ts")).toEqual({ stdout: "size\nCircle\n", stderr: "", status: 0 });
  });

  test("tells a file's age with date-fns", async () => {
    const then = Date.now() / 1000 - 3 * 24 * 60 * 60;
    utimesSync(join(source, "colors.txt"), then, then);
    expect((await scout("age", "colors.txt")).stdout).toMatch(/^colors\.txt changed 3 days ago, on /);
  });

  test("searches with syntax that only Oniguruma has", async () => {
    const { stdout } = await scout("grep", String.raw`#\h{6}\z`, "colors.txt");
    expect(stdout).toBe("1: red #ff0000\n3: blue #0000ff\n");
  });

  test.each([
    [["grep", "(", "colors.txt"], /parenthesis/],
    [["age", "missing.txt"], /missing\.txt/],
    [["grep"], /^Usage/],
  ])("reports %j", async (args, message) => {
    expect(await scout(...args)).toEqual({ stdout: "", stderr: expect.stringMatching(message), status: 1 });
  });
});
