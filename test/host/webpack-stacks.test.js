// webpack and rspack inside a framework: with other loaders after Babel, another name, externals and links.
import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { filesOf } from "../frozen/layout.js";
import {
  build,
  createProject,
  nativeRegExp,
  repositoryRoot,
  runWebpack,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { ADD_WASM, compile, lines, printed, runFile } from "../support/programs.js";

const MAIN = 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.x);';
const LIB = 'console.log("lib"); export const x = 1;';

const esbuildLoader = (options) =>
  `module.exports = (text) => require("esbuild").transformSync(text, ${JSON.stringify(options)}).code;`;

async function output(config, bundler) {
  const { errors, warnings, ...built } = await runWebpack(config, bundler);
  expect([...errors, ...warnings]).toEqual([]);
  const { stdout, stderr } = await runFile(built, "main.js");
  return stdout + stderr;
}

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  const swc = { loader: "builtin:swc-loader", options: { jsc: { target: "es5" } } };
  test.each([
    ["esbuild, whose helper uses Promise", "./lower.cjs", undefined],
    ["a minifier", "./minify.cjs", undefined],
    ["a minifier that comes last of all", "./minify.cjs", "post"],
    ...(bundler === "rspack" ? [["SWC", swc, undefined]] : []),
  ])("output survives %s", async (_, use, enforce) => {
    const project = createProject({
      "main.js": `
        import defer * as lib from "./lib.js";
        import { named } from "./named.js";
        export async function later() { console.log(await Promise.resolve(lib.x), named, Object.keys(lib).join()); }
        console.log("main");
        later();
        import.defer("./lib.js").then((same) => setTimeout(() => console.log(same === lib)));`,
      "lib.js": LIB,
      "named.js": 'console.log("named"); export const named = 2;',
      "lower.cjs": esbuildLoader({ supported: { "async-await": false } }),
      "minify.cjs": esbuildLoader({ minify: true, format: "esm" }),
    });
    const config = webpackConfig(project, "out", { babel: { plugin: { defer: true } } });
    config.module.rules.unshift({ test: nativeRegExp(/\.js$/), include: project.source, use, enforce });
    expect(await output(config, bundler)).toBe(lines("main", "lib", "named", "1 2 x", true));
  });

  test("a file may have a Promise of its own", async () => {
    const main = `const Promise = null; ${MAIN}`;
    expect(await printed({ "main.js": main, "lib.js": LIB }, bundler)).toBe(lines("main", "lib", 1));
  });

  test.each(["client", "vite-like", "jest-like"])("babel-loader may call itself %s", async (name) => {
    const files = { "main.js": MAIN, "lib.js": LIB };
    const options = { babel: { caller: { name } }, webpack: { target: ["node", "es2020"] } };
    expect(await printed(files, bundler, options)).toBe(lines("main", "lib", 1));
  });

  describe.each([bundler, `${bundler}-production`])("in %s, a cycle can call a function", (mode) => {
    const CALLER = 'import { read } from "./main.js"; console.log(read());';
    const READ = 'import defer * as lib from "./lib.js"; export function read() { return [lib.x, [lib][0].x].join(); }';

    test.each([
      ["from an earlier import", 'import "./caller.js";', CALLER],
      ["by require", 'import "./caller.cjs";', ""],
      [
        "from an async module under a deferred import",
        'import defer * as caller from "./caller.js";',
        `${CALLER} await 0;`,
      ],
    ])("%s", async (_, first, caller) => {
      const files = {
        "main.js": `${first} ${READ}`,
        "caller.js": caller,
        "caller.cjs": 'console.log(require("./main.js").read());',
        "lib.js": LIB,
      };
      expect(await printed(files, mode)).toBe(lines("lib", "1,1"));
    });

    test("in one of two chunks", async () => {
      const files = {
        "main.js": 'import("./first.js"); globalThis.later = () => import("./second.js");',
        "first.js": `import "./caller.js"; ${READ}`,
        "second.js": READ,
        "caller.js": CALLER.replace("main", "first"),
        "lib.js": LIB,
      };
      expect(await printed(files, mode)).toBe(lines("lib", "1,1"));
    });
  });

  test("styles under an async module keep their place, or on rspack come first as that does", async () => {
    const project = createProject({
      "main.js": 'import defer * as lib from "./lib.js"; globalThis.use = () => lib.x;',
      "lib.js": 'import "./first.css"; import "./async.js"; export const x = Math.random();',
      "async.js": 'import "./second.css"; await 0;',
      "first.css": ".first { top: 0 }",
      "second.css": ".second { top: 1px }",
    });
    const config = webpackConfig(project, "out", { target: "web", experiments: { css: true } });
    config.module.rules.push({ test: nativeRegExp(/\.css$/), type: "css" });
    const { directory } = await runWebpack(config, bundler);
    expect(readFileSync(join(directory, "main.css"), "utf8").match(/\.\w+ \{/g)).toEqual(
      bundler === "webpack" ? [".first {", ".second {"] : [".second {", ".first {"],
    );
  });

  test("the packages may be linked, and loaders' links not followed", async () => {
    const project = createProject({
      "main.js": `import "./caller.js"; ${MAIN} import defer * as other from "./other.js"; export function read() { return other.y; }`,
      "caller.js": 'import { read } from "./main.js"; console.log(read());',
      "other.js": "export const y = 2;",
      "lib.js": 'export { x } from "./async.js"; console.log("lib");',
      "async.js": "export const x = await 1;",
    });
    const scope = join(project.source, "node_modules/@phase-imports");
    mkdirSync(scope, { recursive: true });
    symlinkSync(join(repositoryRoot, "packages/babel-plugin-transform"), join(scope, "babel-plugin-transform"));
    const config = webpackConfig(project, "out", { resolveLoader: { symlinks: false } });
    expect(await output(config, bundler)).toBe(lines(2, "main", "lib", 1));
  });

  describe("the source of an external Wasm file", () => {
    const files = {
      "main.js": `
        import source add from "adder/add.wasm";
        import.source("adder/add.wasm").then((same) => console.log(new WebAssembly.Instance(add).exports.add(1, 2), same === add));`,
      "node_modules/adder/add.wasm": ADD_WASM,
    };

    test.each([
      ["its own name", "adder/add.wasm"],
      ["another name", "other/sum.wasm"],
    ])("is read on Node as the bundle runs, by %s", async (_, request) => {
      const project = createProject(files);
      const externals = { "adder/add.wasm": `commonjs ${request}` };
      const built = await build(project, `${bundler}-production`, { webpack: { externals } });
      rmSync(join(project.source, "node_modules"), { recursive: true });
      writeTree(built.directory, { [`node_modules/${request}`]: ADD_WASM });
      expect(await runFile(built, "main.js")).toMatchObject({ stdout: lines("3 true"), stderr: "" });
    });

    test("is refused for the web", async () => {
      const webpack = { target: "web", externals: { "adder/add.wasm": "adder" } };
      await expect(build(createProject(files), bundler, { webpack })).rejects.toThrow(/add\.wasm.*it is an external/);
    });
  });

  test("a loader that strips the comments of format 3's output gets an error that says so", async () => {
    const project = createProject({ ...filesOf("v3", "webpack"), "minify.cjs": esbuildLoader({ minify: true }) });
    const rules = [{ include: join(project.source, "main.js"), use: "./minify.cjs" }];
    expect((await runWebpack(webpackConfig(project, "out", { module: { rules } }), bundler)).errors).toEqual([
      expect.stringMatching(/main\.js cannot work: a loader .* removed the comments/s),
    ]);
  });
});

test("a caller that may be a bundler gets one warning, which names the option", () => {
  const caller = { name: "some-framework", supportsStaticESM: true };
  expect(compile("export {};", { caller }).warnings).toEqual([]);
  expect(compile(MAIN, { caller, plugin: { host: "node" } }).warnings).toEqual([]);
  expect(compile(MAIN, { caller }).warnings).toEqual([expect.stringMatching(/"some-framework".* the `host` option/)]);
  expect(compile(MAIN, { caller }).warnings).toEqual([]);
});
