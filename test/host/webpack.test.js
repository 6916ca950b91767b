import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  build,
  buildAndRun,
  createProject,
  loadBundler,
  problemsOf,
  readTree,
  repositoryRoot,
  runWebpack,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { lines, printed, run, runFile } from "../support/programs.js";
import { watch } from "../support/watch.js";

/** webpack checks its options with `instanceof`. */
const inNodeRealm = (fn) => Object.setPrototypeOf(fn, Object.getPrototypeOf(createProject));

const MAIN = 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.x);';

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  const production = `${bundler}-production`;

  test.each([
    ["package.json", "{}", "main.js", "string"],
    ["package.json", "{}", "main.mjs", "object"],
    ["package.json", '{ "type": "module" }', "main.js", "object"],
  ])("with %s as %s, %s gets the interop that its eager imports get", async (manifest, content, entry, type) => {
    const files = {
      [manifest]: content,
      "marked.cjs": 'exports.__esModule = true; exports.default = "d";',
      "plain.cjs": "module.exports = function () {}; module.exports.x = 1;",
      [entry]: `
        import defer * as marked from "./marked.cjs";
        import defer * as plain from "./plain.cjs";
        import eager from "./marked.cjs";
        console.log(marked.default === eager, typeof eager, typeof plain.default, plain.x);
      `,
    };
    expect(await printed(files, production, { entry })).toBe(lines(`true ${type} function 1`));
  });

  test("drops the exports that are not used, unless the namespace escapes", async () => {
    const lib = 'export const x = "KEPT"; export const y = "UNUSED";';
    const bundleOf = async (main) =>
      readFileSync((await build(createProject({ "main.js": main, "lib.js": lib }), production)).main, "utf8");
    expect((await bundleOf(MAIN)).match(/KEPT|UNUSED/g)).toEqual(["KEPT"]);
    expect(await bundleOf(`${MAIN} console.log(lib);`)).toContain("UNUSED");
  });

  test.each([
    ["an object", { lib: "commonjs lib" }],
    [
      "a function",
      inNodeRealm(({ request }, callback) => callback(null, request === "lib" ? "commonjs lib" : undefined)),
    ],
  ])("defers an external that %s names", async (_, externals) => {
    const project = createProject({
      "main.js": MAIN.replace("./lib.js", "lib"),
      "node_modules/lib/index.js": 'await 0; export const x = "bundled";',
    });
    const built = await build(project, production, { webpack: { externals } });
    writeTree(built.directory, { "node_modules/lib/index.js": 'console.log("lib"); exports.x = "external";' });
    expect((await runFile(built, "main.js")).stdout).toBe(lines("main", "lib", "external"));
  });

  test("exports stay live through re-exports, however they are assigned", async () => {
    const files = {
      "main.js":
        'import defer * as lib from "./lib.js"; const read = () => console.log(lib.a, lib.b, lib.c(), lib.default()); read(); lib.change(); read();',
      "lib.js": 'export { a, renamed as b, c, default, change } from "./inner.js";',
      "inner.js": `
        export let a = 1; let b = 1; export { b as renamed };
        export function c() { return 1; }
        export default function d() { return 1; }
        export function change() { a++; [b] = [2]; for (c of [() => 2]); d = c; }
      `,
    };
    expect(await printed(files, production)).toBe(lines("1 1 1 1", "2 2 2 2"));
  });

  test("an export that is not there is undefined", async () => {
    const result = await run({ "main.js": MAIN, "lib.js": "export const other = 1;" }, production);
    expect(result).toMatchObject({ stdout: lines("main", "undefined"), warnings: [] });
  });

  test("warns of an external that cannot be deferred", async () => {
    const files = { "main.js": 'import defer * as os from "os-external"; console.log(typeof os.EOL);' };
    const { stdout, warnings } = await run(files, bundler, {
      webpack: { externals: { "os-external": "promise Promise.resolve(require('node:os'))" } },
    });
    expect(stdout).toBe(lines("string"));
    expect(warnings).toEqual([
      expect.stringContaining('"os-external" in app/main.js is evaluated at start-up: an external of type "promise"'),
    ]);
  });

  test("warns of such an external under a deferred import, and defers the rest", async () => {
    const files = {
      "main.js": MAIN,
      "lib.js": 'export { x } from "./os.js"; console.log("lib");',
      "os.js": 'import os from "os-external"; console.log("os"); export const x = os;',
    };
    const { stdout, warnings } = await run(files, bundler, {
      webpack: { externals: { "os-external": "promise Promise.resolve(5)" } },
    });
    expect(stdout).toBe(lines("main", "os", "lib", 5));
    expect(warnings).toEqual([
      expect.stringContaining('"./lib.js" in app/main.js, "os-external" is evaluated at start-up'),
    ]);
  });

  test("follows the configuration's aliases, down to top-level await", async () => {
    const project = createProject({
      "main.js": MAIN,
      "lib.js": 'export { x } from "@/db.js"; console.log("lib");',
      "data/db.js": "export const x = await 7;",
    });
    const webpack = { resolve: { alias: { "@": join(project.source, "data") } } };
    expect((await buildAndRun(project, production, { webpack })).stdout).toBe(lines("main", "lib", 7));
  });

  test("import.defer() gets a chunk, named by its magic comment even when Babel drops comments", async () => {
    const files = {
      "main.js": 'import.defer(/* webpackChunkName: "named" */ "./lib.js").then(({ x }) => console.log(x));',
      "lib.js": 'export const x = "IN_CHUNK";',
    };
    const { directory, main, stdout } = await run(files, production, {
      babel: { comments: false },
      webpack: { output: { chunkFilename: "[name].js" } },
    });
    expect(stdout).toBe(lines("IN_CHUNK"));
    expect(readFileSync(main, "utf8")).not.toContain("IN_CHUNK");
    expect(readdirSync(directory)).toContainEqual(expect.stringMatching(/^named\./));
  });

  test.each([
    ["a plain file", "", [expect.stringMatching(/request of a dependency is an expression|path is unknown/)]],
    ["a file with a source", 'import source unused from "./lib.js";', []],
  ])("import() of a computed string works as the bundler's own, in %s", async (_, imports, warnings) => {
    const main = `
      ${imports}
      const load = (name) => import(name);
      const loadNatively = (name) => import(/* webpackIgnore: true */ name);
      (async () => console.log(await load("./lib.js").catch((error) => error.code), typeof (await loadNatively("node:os")).EOL, (await import(DEFINED)).x))();
    `;
    const plugins = [new (await loadBundler(bundler)).DefinePlugin({ DEFINED: '"./lib.js"' })];
    const result = await run({ "main.js": main, "lib.js": "export const x = 1;" }, bundler, { webpack: { plugins } });
    expect(result).toMatchObject({ stdout: lines("MODULE_NOT_FOUND string 1"), warnings });
  });

  test("an import call of a missing module warns and rejects", async () => {
    const { stdout, warnings } = await run(
      { "main.js": 'import.defer("./no.js").catch((error) => console.log(error.code));' },
      bundler,
    );
    expect(stdout).toBe(lines("MODULE_NOT_FOUND"));
    expect(warnings).toEqual([expect.stringContaining('Cannot find the module "./no.js" in app/main.js')]);
  });

  test.each([
    ['import defer * as ns from "./missing.js"; ns.x;', /resolve '\.\/missing\.js'/],
    ['import source s from "./missing.wasm"; s;', /Cannot find the module "\.\/missing\.wasm" in app\/main\.js/],
    ['import source s from "./text.wasm"; s;', /text\.wasm: it is not valid WebAssembly/],
  ])("%s fails the build", async (main, pattern) => {
    await expect(run({ "main.js": main, "text.wasm": "(module)" }, bundler)).rejects.toThrow(pattern);
  });

  test("watch mode sees top-level await appear under a deferred import", async () => {
    const project = createProject({
      "main.js": MAIN,
      "lib.js": 'export { x } from "./db.js"; console.log("lib");',
      "db.js": "export const x = 1;",
    });
    const config = webpackConfig(project, "out");
    const { watching, builtWith } = watch((await loadBundler(bundler))(config));
    const output = async () => (await runFile({ directory: config.output.path }, "built.js")).stdout;
    try {
      await builtWith("");
      expect(await output()).toBe(lines("main", "lib", 1));
      project.write({ "db.js": 'export const x = await "edited";' });
      expect(problemsOf(await builtWith("edited")).errors).toEqual([]);
      expect(await output()).toBe(lines("main", "lib", "edited"));
    } finally {
      await new Promise((resolve) => watching.close(resolve));
    }
  });
});

test("the persistent cache, and babel-loader's, see top-level await appear", async () => {
  const project = createProject({
    "main.js": MAIN,
    "lib.js": 'export { x } from "./db.js"; console.log("lib");',
    "db.js": "export const x = 1;",
  });
  const rebuild = async () => {
    const config = webpackConfig(project, "out", {
      cache: { type: "filesystem", cacheDirectory: join(project.directory, "cache") },
    });
    config.module.rules[0].options.cacheDirectory = join(project.directory, "babel-cache");
    return (await runFile(await runWebpack(config), "main.js")).stdout;
  };
  expect([await rebuild(), await rebuild()]).toEqual([lines("main", "lib", 1), lines("main", "lib", 1)]);
  project.write({ "db.js": "export const x = await 2;" });
  expect(await rebuild()).toBe(lines("main", "lib", 2));
});

test("a bundle holds no path of the machine that built it", async () => {
  const files = {
    "main.js": `${MAIN} import source s from "./lib.js"; import(s); import.defer("./lib.js");`,
    "lib.js": "export const x = 1;",
  };
  const { directory } = await build(createProject(files), "webpack-production");
  expect(Object.values(readTree(directory)).join()).not.toContain(repositoryRoot);
});

test("sources work with a publicPath and with ES module output", async () => {
  const { fixtures, projectOf } = await import("../support/fixtures.js");
  const fixture = fixtures.find(({ name }) => name === "source/wasm-under-deferred");
  const webpack = { experiments: { outputModule: true }, output: { module: true, publicPath: "/static/" } };
  expect((await buildAndRun(projectOf(fixture), "webpack-production", { webpack })).stdout).toBe(
    readFileSync(join(fixture.directory, "expected.txt"), "utf8"),
  );
});
