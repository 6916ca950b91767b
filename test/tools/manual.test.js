import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { build, createProject, nodeBinary, repositoryRoot, runNode, toolset } from "../support/harness/index.js";
import { lines, runFile } from "../support/programs.js";

function blocksOf(page) {
  const text = readFileSync(join(repositoryRoot, page), "utf8");
  const blocks = [...text.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code);
  // A block whose first line is a comment with a file's name is that file.
  const named = blocks.map((code) => [/^\/\/ (\S+)\n/.exec(code)?.[1], code]).filter(([name]) => name);
  return { files: Object.fromEntries(named), blockWith: (part) => blocks.find((code) => code.includes(part)) };
}

/** Runs a block of commands on Node 24. The project finds the packages without the block's `npm install`. */
async function shell({ source, directory }, commands) {
  const { stdout } = await promisify(execFile)("sh", ["-ec", commands.replace(/^npm install .*/m, "")], {
    cwd: source,
    env: {
      ...process.env,
      PATH: dirname(nodeBinary(24)) + delimiter + process.env.PATH,
      PHASE_IMPORTS_CACHE: join(directory, "cache"),
    },
  });
  return stdout;
}

const PRINTED = lines("main runs", "report runs", 3);

test("the README's program runs by its commands", async () => {
  const { files, blockWith } = blocksOf("README.md");
  const project = createProject({ ...files, "babel.config.json": blockWith('"plugins"') });
  expect((await shell(project, blockWith("npx babel"))).replace(/^Successfully.*\n/, "")).toBe(PRINTED);
});

test.each(["npx babel", "npx webpack", "--import"])("getting started: the program runs by %s", async (command) => {
  const { files, blockWith } = blocksOf("docs/guide/getting-started.md");
  const project = createProject(files);
  // webpack-cli only passes the configuration on, and the repository does not have it.
  const webpack = `node -e 'require("webpack")(require("./webpack.config.js").default, () => {})'`;
  const output = await shell(project, blockWith('add.wasm", ') + blockWith(command).replace("npx webpack", webpack));
  expect(output.replace(/^Successfully.*\n/, "")).toBe(PRINTED);
});

const BARREL = {
  "index.js": 'export * from "./used.js"; export * from "./unused.js";',
  "used.js": 'export const used = "used";',
  "unused.js": 'throw new Error("A re-export that nobody uses has run."); export const unused = 1;',
  "later.js": 'throw new Error("An import that nobody uses has run."); export const later = 1;',
  "main.js": `
    import { used } from "./index.js";
    import { later } from "./later.js";
    export const never = () => later;
    console.log(used);`,
};

test("the register entry's command with the options runs only what is used", async () => {
  const command = blocksOf("docs/tools/register.md").blockWith("PHASE_IMPORTS_OPTIONS");
  const project = createProject({ ...BARREL, "bin/tool.js": 'import "../main.js";' });
  expect(await shell(project, command)).toBe(lines("used"));
});

test("the configuration for faster tests runs only what is used", async () => {
  const presets = [["@babel/preset-env", { targets: { node: "current" } }]];
  const { source } = createProject({
    ...BARREL,
    ...blocksOf("docs/guide/faster-tests.md").files,
    "package.json": "{}",
    "babel.config.json": JSON.stringify({ presets }),
    "main.test.js": 'import "./main.js"; test("it loads", () => {});',
  });
  const jest = join(repositoryRoot, "node_modules/jest/bin/jest.js");
  expect(await runNode([jest, "--cacheDirectory=../cache"], { cwd: source })).toMatchObject({ status: 0 });
});

describe("the register entry's example", () => {
  const { blockWith } = blocksOf("docs/tools/register.md");
  const projectAs = (name) => createProject({ [name]: blockWith("// tool.mjs") }, { tools: toolset("packages") });

  test("runs by the commands under it", async () => {
    const project = projectAs("tool.mjs");
    expect(await shell(project, blockWith("tool.mjs js"))).toMatch(/ x = 1;/);
    expect(readFileSync(join(project.source, "out.png"), "utf8")).toMatch(/^.PNG/);
  });

  test("runs when it is compiled", async () => {
    const built = await build(projectAs("main.js"), "esm");
    const run = async (...args) => (await runNode([built.main, ...args])).stdout;

    expect(await runFile(built, "main.js")).toEqual({ stdout: "", stderr: "", status: 0 });
    expect(await run("js", "let x: number = 1")).toMatch(/ x = 1;/);
    expect(await run("png", '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>')).toMatch(/^.PNG/);
  });
});
