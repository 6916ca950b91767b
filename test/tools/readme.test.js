import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, repositoryRoot, runNode, toolset } from "../harness/index.js";
import { runFile } from "../support/programs.js";

test("the README's program runs", async () => {
  const readme = readFileSync(join(repositoryRoot, "README.md"), "utf8");
  const [, code] = /```js\n(\/\/ src\/main\.js.*?)```/s.exec(readme);
  const built = await build(createProject({ "main.js": code }, { tools: toolset("packages") }), "esm");
  const run = async (...args) => (await runNode([built.main, ...args])).stdout;

  expect(await runFile(built, "main.js")).toEqual({ stdout: "", stderr: "", status: 0 });
  expect(await run("js", "let x: number = 1")).toMatch(/ x = 1;/);
  expect(await run("png", '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>')).toMatch(/^.PNG/);
});
