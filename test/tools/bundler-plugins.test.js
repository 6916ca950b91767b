import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  build,
  createProject,
  createViteServer,
  esbuildContext,
  NO_PORT,
  watchWithVite,
  writeTree,
} from "../support/harness/index.js";
import { ADD_WASM, compileError, GLOBAL_WASM, lines, printed, run, runFile } from "../support/programs.js";

const MAIN = 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.x);';

describe.each(["vite", "esbuild", "esbuild-splitting", "esbuild-commonjs"])("%s", (output) => {
  test("reads TypeScript and JSX, and drops what neither uses", async () => {
    const files = {
      "tsconfig.json": '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h", "experimentalDecorators": true } }',
      "main.tsx": `
        import defer * as ui from "./ui";
        const h = (component: () => string) => component();
        const mark = (..._: unknown[]) => {};
        enum Kind { One = 1 }
        class Page { draw(@mark props?: ui.Props): typeof ui.name { return <ui.Button />; } }
        export function page() { return new Page().draw(); }
        console.log("main", Kind.One);
        console.log(page());
      `,
      "ui.ts":
        'console.log("ui"); export interface Props {} export const Button = () => "button"; export const name = "UNUSED";',
    };
    const built = await run(files, output, { entry: "main.tsx" });
    expect([built.stdout, built.stderr]).toEqual([lines("main 1", "ui", "button"), ""]);
    expect(readFileSync(built.main, "utf8")).not.toContain("UNUSED");
  });

  // For Vite, see vite-frameworks.test.js.
  if (output !== "vite")
    test("defers an external", async () => {
      const project = createProject({ "main.js": MAIN.replace("./lib.js", "outside") });
      const built = await build(project, output, { esbuild: { external: ["outside"] } });
      writeTree(built.directory, { "node_modules/outside/index.js": 'console.log("outside"); exports.x = 1;' });
      expect([(await runFile(built, "main.js")).stdout, built.warnings]).toEqual([lines("main", "outside", 1), []]);
    });

  test("reads an external Wasm file from beside the bundle", async () => {
    const main = 'import source code from "./add.wasm"; console.log(new WebAssembly.Instance(code).exports.add(1, 2));';
    const built = await build(createProject({ "main.js": main }), output, {
      esbuild: { external: ["*.wasm"] },
      vite: { build: { rolldownOptions: { external: ["./add.wasm"] } } },
    });
    writeTree(built.directory, { "add.wasm": ADD_WASM });
    expect([(await runFile(built, "main.js")).stdout, built.warnings]).toEqual([lines(3), []]);
  });

  test("gives a Wasm source's global as its value", async () => {
    const main = 'import source code from "./seven.wasm"; import(code).then(({ k }) => console.log(k));';
    expect(await printed({ "main.js": main, "seven.wasm": GLOBAL_WASM }, output)).toBe(lines(7));
  });

  test("its source map leads to the first use and to the deferred module", async () => {
    const files = {
      "main.ts": 'import defer * as lib from "./lib.js";\n\ntype T = 1;\nconsole.log(lib.x);',
      "lib.js": '\nif (process.pid) throw new Error("here"); export let x;',
    };
    const options = {
      entry: "main.ts",
      esbuild: { sourcemap: true },
      vite: { build: { sourcemap: true } },
      nodeFlags: ["--enable-source-maps"],
    };
    expect((await run(files, output, options)).stderr).toMatch(/src\/lib\.js:2:.*src\/main\.ts:4:/s);
  });

  test("leaves a file without the syntax to the bundler, even one that Babel cannot parse", async () => {
    expect(
      await printed(
        {
          "main.js": 'import "./odd.ts"; console.log("main");',
          "odd.ts": "export const load = (name: string) => import(/* @vite-ignore */ name); declare const a = f();",
        },
        output,
      ),
    ).toBe(lines("main"));
  });
});

describe.each(["vite", "esbuild", "esbuild-splitting"])("%s, with top-level await", (output) => {
  const files = {
    "db.js": 'export let rows = await 1; export default "db"; export const insert = () => rows++; console.log("db");',
    "repo.js":
      'import name, { rows, insert } from "./db.js"; console.log("repo", name); export const add = () => (insert(), rows);',
    "report.js": 'import { add } from "./repo.js"; console.log("report"); export const total = add();',
  };

  test.each([
    ["nothing else", "", "console.log(report.total);", ["db", "main", "repo db", "report", 2]],
    [
      "an ordinary import",
      'import { add } from "./repo.js";',
      "add(); console.log(report.total);",
      ["db", "repo db", "main", "report", 3],
    ],
    [
      "import()",
      "",
      '(await import("./repo.js")).add(); console.log(report.total);',
      ["db", "main", "repo db", "report", 3],
    ],
    [
      "an exported function",
      'import "./first.js"; export function f() { return report.total; }',
      "console.log(f());",
      ["first", "db", "main", "repo db", "report", 2],
    ],
  ])("defers the modules above it, which %s uses too", async (_, before, after, expected) => {
    const main = `${before} import defer * as report from "./report.js"; console.log("main"); ${after}`;
    expect(await printed({ ...files, "first.js": 'console.log("first");', "main.js": main }, output)).toBe(
      lines(...expected),
    );
  });
});

test("in Vite's build, an async module that was read too early can be read later", async () => {
  const files = {
    "main.js": 'import "./async.js"; import { read } from "./early.js"; console.log(read());',
    "async.js": 'import "./early.js"; export const x = await 1;',
    "early.js": `
      import defer * as ns from "./async.js";
      export const read = () => ns.x;
      try { read(); } catch ({ name }) { console.log(name); }`,
  };
  expect(await printed(files, "vite")).toBe(lines("TypeError", 1));
});

test("esbuild sees top-level await appear on a rebuild", async () => {
  const project = createProject({
    "main.js": MAIN,
    "lib.js": 'export { x } from "./db.js"; console.log("lib");',
    "db.js": "export const x = 1;",
  });
  const directory = join(project.directory, "out");
  writeTree(directory, { "package.json": '{ "type": "module" }' });
  const context = await esbuildContext(project, directory);
  const rebuild = async () => (await context.rebuild(), (await runFile({ directory }, "main.js")).stdout);
  try {
    expect(await rebuild()).toBe(lines("main", "lib", 1));
    project.write({ "db.js": "export const x = await 2;" });
    expect(await rebuild()).toBe(lines("main", "lib", 2));
  } finally {
    await context.dispose();
  }
});

test("Vite's watch mode does too", async () => {
  const project = createProject({
    "main.js": `${MAIN} import "./last.js";`,
    "last.js": "",
    "lib.js": 'export { x } from "./db.js"; console.log("lib");',
    "db.js": "export const x = 1;",
  });
  const directory = join(project.directory, "out");
  const watcher = await watchWithVite(project, directory);
  const output = async (text) => {
    do await new Promise((resolve) => watcher.on("event", ({ code }) => code === "END" && resolve()));
    while (!readFileSync(join(directory, "main.js"), "utf8").includes(text));
    writeTree(directory, { "package.json": '{ "type": "module" }' });
    return (await runFile({ directory }, "main.js")).stdout;
  };
  try {
    expect(await output("lib")).toBe(lines("main", "lib", 1));
    project.write({ "db.js": 'export const x = await "edited";' });
    expect(await output("edited")).toBe(lines("main", "lib", "edited"));
  } finally {
    await watcher.close();
  }
});

test("after an edit, Vite's server side runs a lazy module that is also imported for its effects", async () => {
  const lib = (value) => `import { log } from "./log.js"; log.push(${value});`;
  const project = createProject({
    "main.js": 'import defer * as lib from "./lib.js"; import "./lib.js"; export { log } from "./log.js";',
    "lib.js": lib(1),
    "log.js": "export const log = [];",
  });
  const { server } = await createViteServer(project.source, { vite: NO_PORT, watch: null });
  try {
    expect([...(await server.ssrLoadModule("/main.js")).log]).toEqual([1]);
    project.write({ "lib.js": lib(2) });
    server.environments.ssr.moduleGraph.onFileChange(`${project.source}/lib.js`);
    expect([...(await server.ssrLoadModule("/main.js")).log]).toEqual([1, 2]);
  } finally {
    await server.close();
  }
});

describe("after an edit, Vite's server side", () => {
  /** What main.js exports as `result`, or the name of its error, before and after the edit. */
  async function resultsAround(files, edit, plugin) {
    const project = createProject(files);
    const { server } = await createViteServer(project.source, { plugin, vite: NO_PORT, watch: null });
    const load = () =>
      server.ssrLoadModule("/main.js").then(
        ({ result }) => result(),
        ({ name }) => name,
      );
    try {
      const before = await load();
      project.write(edit);
      for (const file of Object.keys(edit).map((name) => `${project.source}/${name}`)) {
        for (const { pluginContainer, moduleGraph } of Object.values(server.environments)) {
          await pluginContainer.watchChange(file, { event: "update" });
          moduleGraph.onFileChange(file);
        }
      }
      return [before, await load()];
    } finally {
      await server.close();
    }
  }

  test("forgets a cycle that is gone", async () => {
    const files = {
      "main.js": 'import defer * as lib from "./lib.js"; const { x } = lib; export const result = () => x;',
      "lib.js": 'import "./main.js"; export const x = 1;',
    };
    expect(await resultsAround(files, { "lib.js": "export const x = 2;" })).toEqual(["TypeError", 2]);
  });

  test.each([
    ["its namespace", "export const x = 1;", 1],
    ["its error", "export const x = 1; throw new RangeError();", "RangeError"],
  ])("forgets the old module: %s", async (_, lib, before) => {
    const main = 'import defer * as lib from "./lib.js"; const [{ x }] = [lib]; export const result = () => x;';
    const edit = { "lib.js": "export const x = 2;" };
    expect(await resultsAround({ "main.js": main, "lib.js": lib }, edit)).toEqual([before, 2]);
  });

  test("keeps ordinary what now leads to a cycle whose order matters", async () => {
    const files = {
      "main.js": `
        import { make } from "./factory.js"; import { Base } from "./base.js";
        const { name } = Base; export const result = () => [name, make()].join();
      `,
      "factory.js": 'import { Child } from "./child.js"; export const make = () => Child.name;',
      "child.js": 'import { Base } from "./base.js"; export class Child extends Base {}',
      "base.js": "export class Base {}",
    };
    const edit = { "base.js": 'import { Child } from "./child.js"; export class Base { child = Child; }' };
    expect(await resultsAround(files, edit, { defer: true })).toEqual(["Base,Child", "Base,Child"]);
  });

  test("does not run again a module that defers something else", async () => {
    const files = {
      "main.js": 'import { id } from "./store.js"; import { x } from "./page.js"; export const result = () => [id, x];',
      "store.js": 'import defer * as lib from "./lib.js"; export const id = Math.random(), later = () => lib.x;',
      "page.js": "export const x = 1;",
      "lib.js": "export const x = 0;",
    };
    const [[id, x], after] = await resultsAround(files, { "page.js": "export const x = 2;" });
    expect([x, after]).toEqual([1, [id, 2]]);
  });
});

describe.each(["vite", "esbuild"])("the edits to a file's text in %s", (output) => {
  const LIB = { "lib.js": 'console.log("lib"); export const x = 1;', "data.json": '{ "x": 2 }' };

  test("see past comments inside the syntax, and keep a directive first", async () => {
    const main = `"use strict"
      import /* a */ defer // b
        * as lib from "./lib.js"
      const later = await import /* c */ . /* d */ defer("./" + "lib.js")
      console.log("main"); console.log(lib.x, later.x)`;
    expect(await printed({ ...LIB, "main.js": main }, output)).toBe(lines("main", "lib", "1 1"));
  });

  test("evaluate the arguments of a computed import() once", async () => {
    const main = `
      import source lib from "./lib.js";
      const once = (value) => (console.log("evaluated"), value);
      console.log((await import(/* @vite-ignore */ once(lib))).x);
      console.log((await import(/* @vite-ignore */ once(lib), once(undefined))).x);
    `;
    expect(await printed({ ...LIB, "main.js": main }, output)).toBe(
      lines("evaluated", "lib", 1, "evaluated", "evaluated", 1),
    );
  });

  test("defer an import call that has options", async () => {
    const main = `
      const lib = await import.defer("./lib.js", { with: {} });
      const data = await import.defer("./data.json", { with: { type: "json" } });
      console.log("main"); console.log(lib.x, data.default.x);
    `;
    expect(await printed({ ...LIB, "main.js": main }, output)).toBe(lines("main", "lib", "1 2"));
  });

  test.each([
    ['import defer * as lib from "./lib.js" with { type: "json" }; lib.x;', /main\.js:1:1: .* it is not a JSON file/],
    ['import source data from "./data.json"; console.log(data);', /main\.js:1:1: .* a JSON module has none/],
  ])("say where an import is wrong: %s", async (main, message) => {
    await expect(build(createProject({ ...LIB, "main.js": main }), output)).rejects.toThrow(message);
  });
});

describe("under the option, esbuild's JSX keeps the factory that is named by", () => {
  const factory = '{ /* No React. */ "compilerOptions": { "jsxFactory": "h", }, }';
  const files = {
    "config/base.json": factory,
    "h.js": "export const h = (tag) => tag;",
    "lib.js": 'console.log("lib"); export const x = 1;',
    "main.jsx":
      'import { h } from "./h.js"; import { x } from "./lib.js"; console.log(<p />); (() => console.log(h(x)))();',
  };

  test.each([
    ["a tsconfigRaw with comments", { tsconfigRaw: factory }],
    ["what a tsconfigRaw extends", { tsconfigRaw: '{ "extends": "./config/base.json" }' }],
    ["a tsconfig under another working directory", { tsconfig: "config/base.json" }],
  ])("%s", async (_, esbuild) => {
    const options = { entry: "main.jsx", babel: { plugin: { defer: true } }, esbuild };
    expect(await printed(files, "esbuild", options)).toBe(lines("p", "lib", 1));
  });
});

test("webpack gives a Wasm source's global as its ordinary import does", async () => {
  const main = `import source code from "./seven.wasm"; import { k } from "./seven.wasm";
    console.log(String(k), String((await import(code)).k));`;
  const options = { webpack: { experiments: { asyncWebAssembly: true } } };
  expect(await printed({ "main.js": main, "seven.wasm": GLOBAL_WASM }, "webpack", options)).toBe(
    lines("[object WebAssembly.Global] [object WebAssembly.Global]"),
  );
});

test("esbuild's plugin says that it needs a bundle", async () => {
  await expect(build(createProject({ "main.js": "" }), "esbuild", { esbuild: { bundle: false } })).rejects.toThrow(
    "needs { bundle: true }",
  );
});

test("esbuild says what a worker needs", async () => {
  const main = 'import { Worker } from "node:worker_threads"; import source job from "./job.js"; new Worker(job);';
  expect((await run({ "main.js": main, "job.js": "" }, "esbuild")).stderr).toMatch(
    /esbuild builds no workers.*entryPoints/,
  );
});

test.each(["vite", "esbuild"])("the Babel plugin, called by %s, names the plugin for that", (name) => {
  expect(compileError(MAIN, { caller: { name } })).toContain(`"@phase-imports/babel-plugin-transform/${name}"`);
});
