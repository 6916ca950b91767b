import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expectedOf, filesOf, formatsWith } from "../frozen/layout.js";
import { readTree } from "../support/harness/index.js";
import { ADD_WASM, lines } from "../support/programs.js";
import { bundle, printedBy, tools } from "../support/tools/metro.js";

const APP = {
  "node_modules/dual/package.json": '{ "name": "dual", "exports": { "import": "./i.js", "require": "./r.js" } }',
  "node_modules/dual/i.js": 'console.log("dual"); export const token = {};',
  "node_modules/dual/r.js": 'console.log("the wrong build"); exports.token = {};',
  "node_modules/only-import/package.json": '{ "name": "only-import", "exports": { "import": "./i.js" } }',
  "node_modules/only-import/i.js": 'export const name = "only";',
  "chart.ios.ts": 'console.log("chart"); export let bars: number = 1; export const grow = (): number => ++bars;',
  "chart.android.ts": 'throw new Error("the wrong platform");',
  "broken.js": 'console.log("broken"); throw new Error("boom");',
  "legacy.js": "module.exports = { port: 80 };",
  "data.json": '{ "n": 3 }',
  "task.js": 'console.log("task"); export const done = true;',
  "sub/other.tsx": 'import defer * as chart from "../chart"; export const again = (): object => chart;',
  "plain.js": "export const load = (source) => import(source);",
  "main.js": `
    import defer * as chart from "./chart";
    import defer * as dual from "dual";
    import defer * as broken from "./broken";
    import defer * as legacy from "./legacy";
    import source task from "./task";
    import { again } from "./sub/other";
    import { load } from "./plain";

    const failure = (action) => { try { action(); } catch (error) { return error; } };
    async function later() {
      console.log(chart.bars, chart.grow(), chart.bars, again() === chart, Object.keys(chart).join(), String(chart[Symbol.toStringTag]));
      console.log(dual.token === (await import("dual")).token, legacy.default.port, legacy.port);
      const error = failure(() => broken.x);
      console.log(error.message, failure(() => broken.y) === error);
      console.log((await import.defer("./chart")) === chart, (await import.defer("only-import")).name);
      console.log((await import.source("./task")) === task, (await import("./data.json", { with: { type: "any" } })).default.n);
      console.log((await load(task)) === (await import("./task")), await load("./task").catch(({ code }) => code));
      function Worker() {}
      globalThis.Worker = Worker;
      console.log(failure(() => new globalThis.Worker(task)).message);
    }
    console.log("started");
    setTimeout(later);
  `,
};

test.each([
  ["development", { dev: true, minify: false, transform: {} }],
  ["production, with inline requires", { dev: false, minify: true, transform: { inlineRequires: true } }],
  [
    "production, with Metro's own imports",
    { dev: false, minify: true, transform: { experimentalImportSupport: true } },
  ],
])("%s defers, and Hermes compiles the bundle", async (_, options) => {
  const { source, errors } = await bundle(APP, options);
  expect(errors).toBe("");
  // Metro's own imports have no live bindings.
  const bars = options.transform.experimentalImportSupport ? 1 : 2;
  expect(await printedBy(source)).toBe(
    lines(
      ...["started", "chart", `1 2 ${bars} true bars,grow Deferred Module`, "dual", "true 80 80"],
      ...["broken", "boom true", "true only", "true 3", "task", "true MODULE_NOT_FOUND"],
      'Cannot start a worker from "./task" in app/main.js: Metro builds no workers. Run it with import().',
    ),
  );

  const folder = { linux: "linux64-bin", darwin: "osx-bin", win32: "win64-bin" }[process.platform];
  const hermes = join(tools, "hermes-compiler/hermesc", folder, "hermesc");
  execFileSync(hermes, ["-emit-binary", "-w", "-out", "bundle.hbc", "bundle.js"], { cwd: source, stdio: "pipe" });
  expect(readTree(source)["bundle.hbc"].length).toBeGreaterThan(0);
});

test.each([
  ['import source add from "./add.wasm"; add;', /source of "\.\/add\.wasm": Metro bundles no Wasm/],
  ["import.defer(`./${name}.js`);", /Metro cannot follow a template/],
])("%s fails the build with the reason", async (main, reason) => {
  expect((await bundle({ "main.js": main, "add.wasm": ADD_WASM })).errors).toMatch(reason);
});

test.each(formatsWith("metro"))("output that was frozen at %s still runs", async (format) => {
  const { source, errors } = await bundle(filesOf(format, "metro"), { plugins: [] });
  expect(errors).toBe("");
  expect(await printedBy(source)).toBe(expectedOf(format, "metro"));
});

test("a deferred CommonJS module shows what it inherits and what it adds later, as to an ordinary import", async () => {
  const files = {
    "library.js":
      "class Library { grow() { module.exports.late = 2; } get inherited() { return 3; } } module.exports = new Library();",
    "main.js": `
      import defer * as library from "./library";
      const escaped = library;
      library.grow();
      console.log(library.inherited, library.late, "inherited" in escaped, "absent" in escaped, Object.keys(escaped).join());`,
  };
  const { source, errors } = await bundle(files, { dev: false, minify: true, transform: {} });
  expect(errors).toBe("");
  expect(await printedBy(source)).toBe(lines("3 2 true false default,late"));
});
