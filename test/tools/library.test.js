import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  build,
  bundleCompiled,
  createProject,
  nodeBinary,
  readTree,
  repositoryRoot,
  runNode,
  runWebpack,
  toolset,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { ADD_WASM, compileError, lines, runFile } from "../support/programs.js";

const EXAMPLE = Object.entries(readTree(join(repositoryRoot, "examples/library"))).filter(
  ([name]) => !name.startsWith("dist"),
);

/** Builds and packs the example with these files added, and unpacks it into an app. */
function appUsing(extraFiles, main) {
  const library = createProject({ ...Object.fromEntries(EXAMPLE), ...extraFiles });
  const npm = (...args) => execFileSync("npm", args, { cwd: library.source, encoding: "utf8", stdio: "pipe" });
  npm("run", "build");
  const tarball = join(library.source, npm("pack").trim());
  const app = createProject({ "main.js": main });
  const installed = join(app.source, "node_modules/when");
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "--strip-components=1", "-C", installed]);
  return app;
}

/** Each writes main.js to the folder, and returns its warnings. */
const BUNDLERS = {
  ...bundleCompiled,
  async webpack(input, directory) {
    const project = { source: join(input, ".."), directory: join(directory, "..") };
    const output = { path: directory, module: true };
    const config = webpackConfig(project, "unused", { module: {}, experiments: { outputModule: true }, output });
    const { errors, warnings } = await runWebpack(config);
    return [...errors, ...warnings];
  },
};

async function bundle(app, name, source = app.source) {
  const directory = join(app.directory, name);
  const warnings = await BUNDLERS[name](join(source, "main.js"), directory);
  writeTree(directory, { "package.json": '{ "type": "module" }' });
  return { directory, warnings };
}

async function jestIn({ source }, tools, flags, config, file, node) {
  const command = [...flags, join(tools, "jest/bin/jest.js"), "-i", "--no-cache", "--no-color", "-c", config, file];
  return (await runNode(command, { cwd: source, node })).stderr;
}

describe("a library that is published by the recipe", () => {
  let app;
  beforeAll(() => {
    const files = {
      "src/add.wasm": ADD_WASM,
      "src/prose.js": `${Object.fromEntries(EXAMPLE)["src/prose.js"]} console.log("prose runs");`,
      "src/index.js": `${Object.fromEntries(EXAMPLE)["src/index.js"]}
        import source code from "./add.wasm";
        export const { add } = new WebAssembly.Instance(code).exports;
        export const later = async () => [(await import.source("./add.wasm")) === code, typeof (await import.defer("./prose.js")).describe];
      `,
    };
    app = appUsing(
      files,
      `
      import { add, between, isoDate, later } from "when";
      console.log(isoDate(new Date(0)), add(2, 3));
      console.log(between(0, 864e5));
      later().then((results) => console.log(...results));
    `,
    );
  });

  test("is lazy on Node", async () => {
    const { stdout } = await runFile({ directory: app.source }, "main.js");
    expect(stdout).toBe(lines("1970-01-01 5", "prose runs", "1 day", "true function"));
  });

  test.each([
    ["29", toolset("jest-29")],
    ["30", join(repositoryRoot, "node_modules")],
  ])("works in both modes of Jest %s", async (_, tools) => {
    app.write({
      "when.test.js": 'import { between } from "when"; test("it", () => expect(between(0, 864e5)).toBe("1 day"));',
      "esm.json": '{ "transform": {}, "testEnvironmentOptions": { "customExportConditions": ["node", "eager"] } }',
      "commonjs/package.json": "{}",
      "commonjs/when.test.js": 'test("it", () => expect(require("when").between(0, 864e5)).toBe("1 day"));',
      "commonjs.json": JSON.stringify({
        transform: { "\\.js$": ["babel-jest", { presets: [["@babel/preset-env", { targets: { node: "current" } }]] }] },
        transformIgnorePatterns: ["/node_modules/(?!when/)"],
      }),
    });
    expect(await jestIn(app, tools, ["--experimental-vm-modules"], "esm.json", "src/when.test.js")).toMatch(
      /1 passed, 1 total/,
    );
    expect(await jestIn(app, tools, [], "commonjs.json", "commonjs/when.test.js")).toMatch(/1 passed, 1 total/);
  });

  test("its build for Node, if Jest gets that, works from Node 24.9, and before that names Jest as the cause", async () => {
    app.write({
      "direct.test.js":
        'import { between } from "./node_modules/when/dist/node/index.js"; test("it", () => expect(between(0, 864e5)).toBe("1 day"));',
      "esm.json": '{ "transform": {} }',
    });
    const reportOn = (major) =>
      jestIn(
        app,
        join(repositoryRoot, "node_modules"),
        ["--experimental-vm-modules"],
        "esm.json",
        "direct",
        nodeBinary(major),
      );
    expect(await reportOn(22)).toMatch(/compiled for Node, and Jest cannot .*customExportConditions/);
    expect(await reportOn(24)).toMatch(/1 passed, 1 total/);
  });

  test.each(Object.keys(BUNDLERS))("works through %s", async (name) => {
    const built = await bundle(app, name);
    expect(built.warnings).toEqual([]);
    expect(await runFile(built, "main.js")).toEqual({
      stdout: lines("prose runs", "1970-01-01 5", "1 day", "true function"),
      stderr: "",
      status: 0,
    });
  });
});

test("the second build refuses a JavaScript source", () => {
  const error = compileError('import source task from "./task.js";', { plugin: { host: "eager" } }, { "task.js": "" });
  expect(error).toMatch(/only a Wasm file.*use import\(\)/s);
});

describe("output for Node that is bundled afterwards", () => {
  const CAUSE = /compiled for Node and bundled afterwards.*Publishing a library/;
  async function compiled() {
    const app = createProject({
      "main.js": 'import defer * as lib from "./lib.js"; console.log(lib.x);',
      "lib.js": "export const x = 1;",
    });
    return { app, source: (await build(app, "esm")).directory };
  }

  test.each(Object.keys(BUNDLERS))("by %s names the cause and the recipe", async (name) => {
    const { app, source } = await compiled();
    const built = await bundle(app, name, source);
    rmSync(source, { recursive: true });
    expect((await runFile(built, "main.js")).stderr).toMatch(CAUSE);
  });

  test("by webpack warns while the original files are still there", async () => {
    const { app, source } = await compiled();
    const built = await runWebpack(webpackConfig({ ...app, source }, "bundle", { module: {} }));
    const { stdout, stderr } = await runFile(built, "main.js");
    expect([stdout, stderr]).toEqual([lines(1), expect.stringMatching(CAUSE)]);
  });

  test("is not blamed for a file that is simply missing", async () => {
    const { source } = await compiled();
    rmSync(join(source, "lib.js"));
    const { stderr } = await runFile({ directory: source }, "main.js");
    expect(stderr).toContain('Cannot find the module "./lib.js"');
    expect(stderr).not.toMatch(CAUSE);
  });
});
