// A file with no phase syntax behaves as it does without the plugin.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  babelOptions,
  buildAndRun,
  createProject,
  loadBundler,
  repositoryRoot,
  runNode,
  runWebpack,
  webpackConfig,
} from "../support/harness/index.js";
import { compile, lines, printed, run } from "../support/programs.js";

const vm = process.getBuiltinModule("vm");
const EXACT = { plugin: { mode: "exact", entries: ["main.js"] } };
const ES5 = ["@babel/preset-env", { targets: "ie 11", modules: false, useBuiltIns: "usage", corejs: 3 }];

class Worker {
  constructor(...args) {
    this.args = args;
  }
}

describe.each([
  ["for Node", {}],
  ["for webpack", { plugin: { host: "webpack" } }],
  ["beside core-js", { presets: [ES5] }],
  ["beside core-js, in another pass", { presets: [ES5], passPerPreset: true }],
  ["as CommonJS", { presets: ["@babel/preset-env"] }],
])("%s", (_, options) => {
  test.each([
    "import(a)",
    "import(a.b(), { with: { type: 'json' } })",
    "new Worker(a.b, { name: a })",
    "new SharedWorker(a)",
  ])("%s gains nothing from outside its function", (expression) => {
    const code = `export function f(a) { return ${expression}; }`;
    const withoutFunction = (place) =>
      compile(code, { ...options, place }).code.replace(/^function f\(a\)[^]*?^}|^export function f[^]*?^}/m, "");
    expect(withoutFunction("first")).toBe(withoutFunction("nowhere"));
    expect(compile(code, options).code).not.toMatch(/import\.meta|@phase-imports|_phase/);
  });

  test("what can never be a source is left alone", () => {
    const code = `
      const page = \`./pages/\${name}.js\`, path = "./a.js", url = new URL(path, import.meta.url), either = name ? page : path;
      export default [import(page), import(either), import(url), import(import.meta.url), import(name + ".js")];
      new Worker(import.meta.url), new Worker(url), new Worker(path || "w.js"), new Worker(__filename);
    `;
    expect(compile(code, options).code).toBe(compile(code, { ...options, place: "nowhere" }).code);
  });
});

describe.each([
  ["host", {}],
  ["exact", EXACT],
])("in %s mode", (_, options) => {
  test("a classic script runs where there is no require and no globalThis, and gains no variable", () => {
    const script = "var load = (url, options) => import(url, options); var made = new Worker([url][0], 1).args;";
    const context = vm.createContext({ Worker, url: "w.js" });
    vm.runInContext("delete globalThis.globalThis", context);
    vm.runInContext(compile(script, { ...options, sourceType: "script" }).code, context);
    expect([Object.keys(context), context.made]).toEqual([
      ["Worker", "url", "load", "made"],
      ["w.js", 1],
    ]);
  });

  test("a classic script does not take AMD's require for Node's", async () => {
    const { code } = compile("((url) => import(url))('./a.js')", { ...options, sourceType: "script" });
    const require = jest.fn();
    // The call reaches the engine's own import(), for which this context has no loader.
    await expect(vm.runInNewContext(code, { require })).rejects.toMatchObject({
      code: expect.stringMatching(/^ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING/),
    });
    expect(require).not.toHaveBeenCalled();
  });

  test("the check reads nothing of an object that is no source", () => {
    const { code } = compile("new Worker(strict).args.length", { ...options, sourceType: "script" });
    const strict = new Proxy(
      {},
      {
        get: (_, key) => {
          throw new Error(key);
        },
      },
    );
    expect(vm.runInNewContext(code, { Worker, strict })).toBe(1);
  });

  test("the runtime is never rewritten", () => {
    const dist = join(repositoryRoot, "packages/runtime/dist");
    const files = readdirSync(dist, { recursive: true }).filter((name) => name.endsWith(".js"));
    expect(files.length).toBeGreaterThan(20);
    for (const name of files) {
      const code = readFileSync(join(dist, name), "utf8");
      expect(compile(code, options).code).toBe(compile(code, { place: "nowhere" }).code);
    }
  });
});

describe.each(["esm", "commonjs", "exact"])("as %s", (output) => {
  test("each argument is evaluated once, in order, in its own scope", async () => {
    const main = `
      const say = (value) => (console.log(typeof value), value);
      class Worker2 {}
      const threads = { get Worker() { console.log("class"); return class { constructor(...args) { console.log(args.join()); } }; } };
      const holder = {
        name: "./a.js",
        async load(globalThis) {
          let script = "first";
          new threads.Worker(script, (script = "second"));
          new threads.Worker(...["spread", 1]);
          return import(say(await this[arguments[0]]), say(undefined));
        },
      };
      holder.load("name").then(({ x }) => console.log(x));
    `;
    expect(await printed({ "main.js": main, "a.js": "export const x = 1;" }, output)).toBe(
      lines("class", "first,second", "class", "spread,1", "string", "undefined", 1),
    );
  });

  test("a function that starts a worker can be sent as text", async () => {
    const main = `
      const start = (threads, code) => new threads.Worker(code, { eval: true });
      (0, eval)(String(start))(process.getBuiltinModule("worker_threads"), "console.log('started')");
    `;
    expect(await printed({ "main.js": main }, output)).toBe(lines("started"));
  });

  test('a source, a created source\'s id and type "any" all reach it', async () => {
    const files = {
      "plain/index.js": `
        import { Worker } from "node:worker_threads";
        const id = "virtual:made";
        export const byConstant = () => import(id);
        export const load = (what) => import(what);
        export const loadWith = (what, options) => import(what, options);
        export const start = (script) => new Worker(script);
      `,
      "plain/data.json": "3",
      "task.js":
        'import { parentPort } from "node:worker_threads"; parentPort?.postMessage("worker"); export const x = 1;',
      "main.js": `
        import { resolve } from "node:path";
        import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
        import { byConstant, load, loadWith, start } from "./plain/index.js";
        import source task from "./task.js";
        createModuleSource("export const x = 2;", resolve("plain/made.js"));
        createModuleSource("export const x = 4;", "virtual:made");
        const data = loadWith("./data.json", { with: { type: "any" } });
        Promise.all([load(task), load("./made.js"), data, byConstant()]).then((all) => {
          console.log(all.map((each) => each.x ?? each.default).join());
          start(task).on("message", console.log);
        });
      `,
    };
    const options = { babel: { sourceMaps: "inline" }, nodeFlags: ["--enable-source-maps"] };
    expect(await printed(files, output, options)).toBe(lines("1,2,3,4", "worker"));
  });
});

test("Node sees options that it alone knows, however they are passed", async () => {
  const main = `
    const options = { assert: { type: "json" } };
    const show = (loading) => loading.then((ns) => ns.default, (error) => error.code);
    const load = (name) => [import(name, { assert: { type: "json" } }), import(name, options), import(name, { with: { other: "" } })];
    for (const loading of load("./a.json").map(show)) console.log(await loading);
  `;
  const print = (place) => printed({ "main.js": main, "a.json": "1" }, "esm", { babel: { place } });
  expect(await print("first")).toBe(await print("nowhere"));
});

describe("webpack", () => {
  async function outcome(files, place, parser = {}) {
    const project = createProject(files);
    const config = webpackConfig(project, "out", { babel: { place } });
    config.module.parser = { javascript: parser };
    const { directory, errors, warnings } = await runWebpack(config);
    const { stdout } = await runNode([join(directory, "main.js")]);
    return { stdout, errors, warnings, files: readdirSync(directory) };
  }

  test.each([
    ["its warning", "const load = (x) => import(x); load('os').catch(({ code }) => console.log(code));", {}],
    ["options in a variable", "((x, o) => import(x, o))('os', {}).catch(({ code }) => console.log(code));", {}],
    ["import: false", "((x) => import([x][0]))('os').then(({ EOL }) => console.log(EOL.length));", { import: false }],
    [
      "a constant template",
      "const path = `./pages/${process.argv[2] ?? 'a'}.js`; import(path).then(() => 'found', () => 'not').then(console.log);",
      {},
    ],
    [
      "a worker of the file itself",
      "import { Worker, isMainThread } from 'worker_threads'; isMainThread ? new Worker(import.meta.url) : console.log('in');",
      {},
    ],
  ])("does the same with and without the plugin: %s", async (_, main, parser) => {
    const files = { "main.js": main, "pages/a.js": "" };
    const without = await outcome(files, "nowhere", parser);
    expect(without.stdout).not.toBe("");
    expect(await outcome(files, "first", parser)).toEqual(without);
  });

  test.each(["webpack", "exact-webpack"])(
    "as %s, it follows DefinePlugin and builds Node's workers",
    async (output) => {
      const files = {
        "main.js": `
        import { Worker } from "worker_threads";
        import(process.env.CHOSEN).then(({ x }) => (console.log(x), new Worker(new URL("./job.js", import.meta.url))));
      `,
        "job.js": 'import { x } from "./a.js"; console.log("job", x);',
        "a.js": "export const x = 1;",
      };
      const plugins = [new (await loadBundler("webpack")).DefinePlugin({ "process.env.CHOSEN": '"./a.js"' })];
      const options = { babel: { plugin: { entries: ["main.js", "job.js"] } }, webpack: { plugins } };
      expect(await printed(files, output, options)).toBe(lines(1, "job 1"));
    },
  );

  test.each([
    ["host", {}],
    ["exact", EXACT],
  ])("may pass the runtime through Babel too, in %s mode", async (_, babel) => {
    const files = {
      "main.js":
        'import defer * as a from "./a.js"; import source s from "./a.js"; import(s).then(({ x }) => console.log(x, a.x));',
      "a.js": "export const x = 1;",
    };
    const project = createProject(files);
    const rules = [{ loader: "babel-loader", options: babelOptions(project.source, babel) }];
    const result = await buildAndRun(project, "webpack", { webpack: { module: { rules } } });
    expect(result).toMatchObject({ stdout: lines("1 1"), warnings: [] });
  });
});

test("a computed import() can be sent to a worker as text", async () => {
  const main = `
    import { Worker } from "node:worker_threads";
    const job = async (name, options) => console.log((await import(name)).sep === (await import(name, options)).sep);
    new Worker("(" + job + ")('node:path')", { eval: true });
  `;
  expect(await run({ "main.js": main }, "esm")).toMatchObject({ stdout: lines(true), stderr: "" });
});
