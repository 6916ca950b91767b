import { rmSync } from "node:fs";
import { join } from "node:path";
import {
  build,
  buildAndRun,
  compileFile,
  createProject,
  runWebpack,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { ADD_WASM, lines, NODES, printed, run, runFile } from "../support/programs.js";

describe.each(NODES)("on Node %s", (_, node) => {
  const print = (files, output = "esm") => printed(files, output, { node });

  test("a deferred module is not read until its first use", async () => {
    const main = `
      import { writeFileSync } from "node:fs";
      import defer * as ns from "./a.js";
      writeFileSync("a.js", "export const x = 'rewritten';");
      console.log(ns.x);
    `;
    expect(await print({ "main.js": main, "a.js": "export const x = 1;" })).toBe(lines("rewritten"));
  });

  test("what require adds to a namespace, or puts in its place, stays hidden", async () => {
    const files = {
      "main.js":
        'import defer * as a from "./a.js"; import defer * as b from "./b.js"; console.log(Object.keys(a).join(), Object.keys(b).join(), b.x);',
      "a.js": "export default 1;",
      "b.js": 'export const x = 2; export { x as "module.exports" };',
    };
    expect(await print(files)).toBe(lines("default module.exports,x 2"));
  });

  test("a CommonJS module that a later import has linked can be evaluated first", async () => {
    const files = {
      "main.js": 'import "./early.js"; import "./lib.cjs";',
      "early.js": 'import defer * as lib from "./lib.cjs"; console.log(lib.x);',
      "lib.cjs": 'console.log("lib"); exports.x = 1;',
    };
    expect(await print(files)).toBe(lines("lib", 1));
  });

  test("a computed import.defer() finds top-level await at run time, and warns", async () => {
    const files = {
      "main.js":
        'for (const name of ["./sync.js", "./async.js"]) { const ns = await import.defer(name); console.log("got"); ns.x; }',
      "sync.js": 'console.log("sync");',
      "async.js": 'await 0; console.log("async");',
    };
    const { stdout, stderr } = await run(files, "esm", { node });
    expect(stdout).toBe(lines("got", "sync", "async", "got"));
    expect(stderr).toMatch(
      /PhaseImportsWarning: The deferred import "\.\/async\.js" in .*main\.js is evaluated now.*exact/,
    );
  });

  test("top-level await that appears after compiling is an error that says what to clear", async () => {
    const built = await build(
      createProject({ "main.js": 'import defer * as ns from "./a.js"; ns.x;', "a.js": "" }),
      "esm",
    );
    writeTree(built.directory, { "a.js": "await 0;" });
    expect((await runFile(built, "main.js", { node })).stderr).toMatch(
      /"\.\/a\.js" in .*main\.js: a module under it uses top-level await.*clearing any Babel cache/,
    );
  });

  test("a use that races with import() gets an error that explains, and works later", async () => {
    const main = `
      import defer * as ns from "./above.js";
      let done = false;
      import("./shared.js").then(() => (done = true));
      const outcomes = new Set();
      const use = () => { try { outcomes.add(ns.x); } catch (error) { outcomes.add(/is not ready: an import.. is loading.*upgrade to Node 24/.test(error.message) ? "explained" : error.message); } };
      await 0;
      for (let turn = 0; !done; turn++) use(), await (turn < 20 ? 0 : new Promise(setImmediate));
      for (let turn = 0; turn < 1000 && !outcomes.has(1); turn++) use(), await new Promise(setImmediate);
      outcomes.delete("explained");
      console.log([...outcomes].join());
    `;
    const files = {
      "main.js": main,
      "above.js": 'export { x } from "./shared.js";',
      "shared.js": 'export { x } from "./leaf.js";',
      "leaf.js": "export const x = 1;",
    };
    expect(await print(files)).toBe(lines(1));
  });

  test("one function imports anything", async () => {
    const files = {
      "main.js": `
        import data from "./a.json" with { type: "json" };
        const load = (url) => import(url, { with: { type: "any" } });
        console.log((await load("./a.json")).default === data, (await load("./a.js")).x, (await load("data:application/json,5")).default);
        console.log(await load("./bad.js").catch((error) => error.message), await load("./bad.json").catch((error) => error.name));
      `,
      "a.json": "{}",
      "a.js": "export const x = 1;",
      "bad.js": 'throw new TypeError("its own");',
      "bad.json": "{",
    };
    expect(await print(files)).toBe(lines("true 1 5", "its own SyntaxError"));
  });

  test.each(["esm", "commonjs", "exact"])("sources have the proposals' prototypes, as %s", async (output) => {
    const main = `
      import { AbstractModuleSource, ModuleSource } from "@phase-imports/runtime";
      import source add from "./add.wasm";
      import source js from "./a.js";
      const tag = Object.getOwnPropertyDescriptor(AbstractModuleSource.prototype, Symbol.toStringTag).get;
      console.log(Object.getPrototypeOf(WebAssembly.Module) === AbstractModuleSource, Object.getPrototypeOf(ModuleSource) === AbstractModuleSource);
      console.log(tag.call(add), tag.call(js), tag.call(Object.create(js)), tag.call(Object.create(ModuleSource.prototype)));
    `;
    expect(await print({ "main.js": main, "a.js": "", "add.wasm": ADD_WASM }, output)).toBe(
      lines("true true", "WebAssembly.Module ModuleSource undefined undefined"),
    );
  });
});

describe.each(["esm", "commonjs", "exact"])("as %s", (output) => {
  test.each([
    ['import defer * as ns from "./missing.js";', /missing\.js/],
    [
      'import defer * as ns from "missing-package";',
      /Cannot find the module "missing-package" in .*main\.js: .*install the package/,
    ],
    ['import source s from "./missing.wasm";', /Cannot find the module "\.\/missing\.wasm" in .*main\.js/],
    [
      'import source s from "./text.wasm";',
      /CompileError: Cannot import the source of "\.\/text\.wasm" in .*main\.js: .*not valid WebAssembly/,
    ],
  ])("%s fails before the importer runs", async (statement, pattern) => {
    const { stdout, stderr, status } = await run(
      { "main.js": `console.log("ran"); ${statement}`, "text.wasm": "(module)" },
      output,
    );
    expect({ stdout, status }).toEqual({ stdout: "", status: 1 });
    expect(stderr).toMatch(pattern);
  });

  test("import calls of a missing module reject", async () => {
    const main =
      'Promise.allSettled([import.defer("./no.js"), import.source("./no.wasm")]).then((all) => console.log(all.map(({ reason }) => /Cannot find the module/.test(reason)).join()));';
    expect(await printed({ "main.js": main }, output)).toBe(lines("true,true"));
  });

  test("a JavaScript source needs none of its dependencies", async () => {
    const files = {
      "main.js": 'import source a from "./a.js"; console.log(String(a[Symbol.toStringTag]));',
      "a.js": 'import "not-installed";',
    };
    expect(await printed(files, output)).toBe(lines("ModuleSource"));
  });
});

test("a file that goes missing after compiling fails at start-up", async () => {
  const built = await build(
    createProject({ "main.js": 'import defer * as ns from "./a.js"; console.log("ran");', "a.js": "" }),
    "esm",
  );
  rmSync(join(built.directory, "a.js"));
  expect(await runFile(built, "main.js")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining('Cannot find the module "./a.js"'),
  });
});

test.each(["esm", "commonjs"])(
  "as %s, a package is checked at start-up, and has one namespace whenever it is resolved",
  async (output) => {
    const main =
      'import defer * as a from "pkg"; import defer * as b from "./node_modules/pkg/index.js"; console.log("ran", a === b, a.x);';
    const built = await build(
      createProject({ "main.js": main, "node_modules/pkg/index.js": "exports.x = 1;" }),
      output,
    );
    expect((await runFile(built, "main.js")).stdout).toBe(lines("ran true 1"));
    rmSync(join(built.directory, "node_modules/pkg/index.js"));
    expect(await runFile(built, "main.js")).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining('Cannot find the module "pkg"'),
    });
  },
);

test("both formats of the runtime share one registry", async () => {
  const files = {
    "lib.mjs": 'console.log("lib"); export const x = 1;',
    "main.js": `
      import defer * as mine from "./lib.mjs";
      import source source from "./lib.mjs";
      import theirs from "./other.cjs";
      console.log(mine === theirs.lazy, source === theirs.source);
    `,
    "other.js":
      'import defer * as lazy from "./lib.mjs"; import source source from "./lib.mjs"; export { lazy, source };',
  };
  const project = createProject(files);
  project.write({
    "other.cjs": compileFile(project, "other.js", { plugins: ["@babel/plugin-transform-modules-commonjs"] }).code,
  });
  expect((await buildAndRun(project, "esm")).stdout).toBe(lines("true true"));
});

test("CommonJS output still defers when a bundler takes it later", async () => {
  const files = {
    "main.js": 'import defer * as a from "./a.js"; console.log("main"); console.log([a][0].x);',
    "a.js": 'console.log("a"); export const x = 1;',
  };
  const project = createProject(files);
  const { directory } = await build(project, "commonjs");
  const bundled = await runWebpack({
    ...webpackConfig(project, "later", { mode: "production" }),
    context: directory,
    module: {},
  });
  expect([...bundled.errors, ...bundled.warnings]).toEqual([]);
  expect((await runFile(bundled, "main.js")).stdout).toBe(lines("main", "a", 1));
});

test("a call of a missing export names it, where the namespace escapes too", async () => {
  const main =
    'import defer * as lib from "./lib.js"; [lib]; try { lib.absent(1); } catch ({ message }) { console.log(message); }';
  expect(await printed({ "main.js": main, "lib.js": "export {};" }, "esm")).toBe("lib.absent is not a function\n");
});
