import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { createProject, reactPlugin, readTree, repositoryRoot, runNode } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { buildSite, siteOf } from "../support/browser/sites.js";
import { addWasm } from "../support/browser/wasm.js";

const open = useChromium();
const said = (tab) => tab.lines.filter((line) => !line.includes("DevTools"));

describe("examples/vite", () => {
  const files = Object.entries(readTree(join(repositoryRoot, "examples/vite"))).filter(([name]) =>
    name.startsWith("src/"),
  );
  async function start(output) {
    const project = createProject(Object.fromEntries(files));
    const tab = await open(
      await buildSite(project, output, { entry: "src/main.jsx", vite: { plugins: [await reactPlugin()] } }),
    );
    const edit = (from, to) =>
      project.write({ "src/Details.jsx": String(Object.fromEntries(files)["src/Details.jsx"]).replace(from, to) });
    await tab.page.waitForSelector("button");
    return { tab, page: tab.page, edit };
  }

  test.each(["vite", "vite-dev"])("through %s, defers a component with its CSS, and a package", async (output) => {
    const { tab, page } = await start(output);
    expect(said(tab)).toEqual([]);
    await page.click("button");
    expect(await page.textContent("output")).toBe("That is Monday, 31 January 2000");
    expect(await page.evaluate("getComputedStyle(document.querySelector('output')).color")).toBe("rgb(0, 100, 0)");
    expect([said(tab), tab.errors]).toEqual([["Details.jsx is evaluated"], []]);
  });

  test("Fast Refresh keeps the state, edit after edit", async () => {
    const { page, edit } = await start("vite-dev");
    await page.click("button");
    for (const words of ["It was", "It will be"]) {
      edit("That is", words);
      await page.waitForSelector(`output:has-text("${words}")`);
    }
    expect(await page.textContent("button")).toBe("Day 30");
  });

  test("an edit before the first use runs nothing, and is what runs then", async () => {
    const { tab, page, edit } = await start("vite-dev");
    const updated = page.waitForEvent("console", (message) => message.text().includes("hot updated: /src/App.jsx"));
    edit("That is", "It was");
    await updated;
    expect(said(tab)).toEqual([]);
    await page.click("button");
    expect(await page.textContent("output")).toMatch(/^It was/);
  });
});

const loud = (name, code) => `console.log("${name}"); ${code}`;
const PACKAGES = {
  "node_modules/modern/package.json": '{ "name": "modern", "type": "module", "main": "index.js" }',
  "node_modules/modern/index.js": loud(
    "modern",
    "class Map {} export let n = new Map() && 1; export const bump = () => n++;",
  ),
  "node_modules/legacy/package.json": '{ "name": "legacy" }',
  "node_modules/legacy/index.js": loud("legacy", "exports.port = 80;"),
};

describe.each(["vite", "vite-dev", "esbuild"])("%s", (output) => {
  test("defers packages of both formats, which stay one instance", async () => {
    const main = `
      import defer * as modern from "modern";
      import defer * as legacy from "legacy";
      console.log("main");
      modern.bump();
      console.log(legacy.port, legacy.default.port);
      import("./other.js").then(({ n }) => console.log(modern.n, n));
    `;
    const site = await siteOf({ ...PACKAGES, "main.js": main, "other.js": 'export { n } from "modern";' }, output);
    await expectToPrint(await open(site), ["main", "modern", "legacy", "80 80", "2 2"]);
  });

  test("an ordinary import of a module under a deferred one runs it in its place", async () => {
    const files = {
      "main.js": `
        import defer * as lazy from "./lazy.js";
        import "./first.js"; import "./shared.js"; import "./last.js";
        console.log("main");
        console.log(lazy.x);
      `,
      "lazy.js": loud("lazy", 'export { x } from "./shared.js";'),
      "shared.js": loud("shared", "export const x = 1;"),
      "first.js": loud("first", ""),
      "last.js": loud("last", ""),
    };
    await expectToPrint(await open(await siteOf(files, output)), ["first", "shared", "last", "main", "lazy", "1"]);
  });
});

describe("the development server", () => {
  test("keeps the meaning of every kind of statement in a deferred module", async () => {
    const module = `
      import { early } from "./cycle.js"
      export const { a, b: [c, ...d], ...e } = { a: 1, b: [2, 3], f: 4 }, g = 5
      export let h
      if (a) var i = 6; else var j
      for (var k = 0, l; k < 7; k++);
      for (var m of [8]) { var n = m + 1 }
      for (let o of [1]) { const a = o }
      label: { var p = 10; break label }
      export function hoisted() { return "hoisted" }
      [h] = [11]
      export class Q { static r = Q.name }
      class S extends Q {}
      export { i, j, k, m, n, p, S as T, early }
      export default class {}
      export const u = () => {}, self = this // a comment at the end`;
    const show = "console.log(JSON.stringify({ ...ns }), ns.default.name, ns.T.r, ns.u.name);";
    const files = {
      "module.js": module,
      "cycle.js": 'import { hoisted } from "./module.js"; export const early = hoisted();',
    };
    const { stdout } = await runNode(["main.js"], {
      cwd: createProject({ ...files, "main.js": `import * as ns from "./module.js"; ${show}` }).source,
    });
    const site = await siteOf({ ...files, "main.js": `import defer * as ns from "./module.js"; ${show}` }, "vite-dev");
    await expectToPrint(await open(site), [stdout.trim()]);
  });

  test("a computed import() runs a module that is deferred elsewhere", async () => {
    const main =
      'import defer * as lib from "./lib.js"; const name = `${location}lib.js`; import(/* @vite-ignore */ name).then(({ x }) => console.log(x, lib.x));';
    await expectToPrint(
      await open(await siteOf({ "main.js": main, "lib.js": loud("lib", "export const x = 1;") }, "vite-dev")),
      ["lib", "1 1"],
    );
  });

  test("forgets a cycle that an edit has broken, and runs an entry that is under a deferred import", async () => {
    const project = createProject({
      "main.js":
        'import defer * as lib from "./lib.js"; try { console.log(lib.x); } catch ({ name }) { console.log(name); }',
      "lib.js": 'import "./main.js"; export const x = 1;',
    });
    const tab = await open(await buildSite(project, "vite-dev"));
    await expectToPrint(tab, ["TypeError"]);
    project.write({ "lib.js": "export const x = 2;" });
    // Vite itself sends no update when the entry is in a cycle.
    while ((await (await fetch(`${tab.origin}/lib.js`)).text()).includes("x = 1")) await setTimeout(10);
    await tab.page.reload();
    await expectToPrint(tab, ["TypeError", "2"]);
  });

  test.each([
    ["a deferred import", 'import defer * as lib from "./lib.js";', ["main", "x", "lib"]],
    ["an ordinary import", 'import * as lib from "./lib.js";', ["x", "lib", "main"]],
    ["import()", 'const lib = await import("./lib.js");', ["x", "lib", "main"]],
  ])("after each edit under it, %s runs the new module, once", async (_, declaration, order) => {
    const project = createProject({
      "main.js": `import { other } from "./other.js"; ${declaration} console.log("main"); console.log(lib.x, other());`,
      "other.js": 'import defer * as lib from "./lib.js"; export const other = () => lib.x;',
      "lib.js": loud("lib", 'export * from "./x.js";'),
      "x.js": loud("x", "export const x = 1;"),
    });
    const tab = await open(await buildSite(project, "vite-dev"));
    const lines = [...order, "1 1"];
    await expectToPrint(tab, lines);
    project.write({ "x.js": loud("x", "export const x = 2;") });
    lines.push(...order, "2 2");
    await expectToPrint(tab, lines);
    project.write({ "lib.js": loud("lib", 'import { x as y } from "./x.js"; export const x = y + 1;') });
    await expectToPrint(tab, [...lines, ...order, "3 3"]);
  });

  test("a module that accepts updates of its import is given one that has run", async () => {
    const project = createProject({
      "main.js": 'import defer * as store from "./store.js"; console.log(store.x);',
      "store.js": 'export { x } from "./x.js"; import.meta.hot.accept("./x.js", ({ x }) => console.log("now", x));',
      "x.js": "export const x = 1;",
    });
    const tab = await open(await buildSite(project, "vite-dev"));
    await expectToPrint(tab, ["1"]);
    project.write({ "x.js": "export const x = 2;" });
    await expectToPrint(tab, ["1", "now 2"]);
  });

  test("an ordinary import runs a lazy module as soon as the async module under it is done", async () => {
    const files = {
      "main.js": 'import "./lib.js"; import "./waits.js"; import defer * as lib from "./lib.js"; console.log(lib.x);',
      "lib.js": 'import { done } from "./async.js"; done(); export const x = 1;',
      "async.js": "export let done; export const promise = new Promise((resolve) => (done = resolve)); await 0;",
      "waits.js": 'import { promise } from "./async.js"; await promise;',
    };
    await expectToPrint(await open(await siteOf(files, "vite-dev")), ["1"]);
  });

  test("pre-bundles no package that only a file outside the page defers", async () => {
    const project = createProject({
      ...PACKAGES,
      "main.js": 'import defer * as modern from "modern"; console.log(modern.n);',
      "scripts/tool.js": 'import defer * as legacy from "legacy"; import defer * as other from "./other.js";',
      "scripts/other.js": 'import "legacy";',
    });
    await expectToPrint(await open(await buildSite(project, "vite-dev")), ["modern", "1"]);
    const bundled = readdirSync(join(project.source, "node_modules/.vite/deps"));
    expect(bundled.filter((name) => /^(modern|legacy)\.js$/.test(name))).toEqual(["modern.js"]);
  });

  test.each([
    ["pre-bundled", {}],
    ["excluded", { exclude: ["modern"] }],
  ])("after a restart, defers a %s package that the browser has loaded before", async (_, optimizeDeps) => {
    const main = (phase) => `import ${phase} * as modern from "modern"; console.log("main"); console.log(modern.n);`;
    const project = createProject({ ...PACKAGES, "main.js": main("") });
    const first = await buildSite(project, "vite-dev", { vite: { optimizeDeps } });
    const tab = await open(first);
    await expectToPrint(tab, ["modern", "main", "1"]);
    await tab.page.goto("about:blank");
    await first.server.close();
    project.write({ "main.js": main("defer") });
    const server = { port: Number(new URL(tab.origin).port) };
    const second = await buildSite(project, "vite-dev", { vite: { optimizeDeps, server } });
    await expectToPrint(await open(second), ["main", "modern", "1"]);
  });

  test("pre-bundles a package that has phase imports of its own", async () => {
    const files = {
      "node_modules/phased/package.json": '{ "name": "phased", "type": "module", "main": "index.js" }',
      "node_modules/phased/index.js": `import defer * as inner from "./inner.js"; import source task from "./task.js";
        export const read = () => inner.x; export const start = () => import(/* @vite-ignore */ task);
        export const kind = task[Symbol.toStringTag];`,
      "node_modules/phased/inner.js": loud("inner", "export const x = 1;"),
      "node_modules/phased/task.js": loud("task", ""),
      "main.js": 'import { read, kind, start } from "phased"; console.log(kind); console.log(read()); start();',
    };
    await expectToPrint(await open(await siteOf(files, "vite-dev")), ["ModuleSource", "inner", "1", "task"]);
  });

  test("the option leaves pre-bundled packages alone when their folder is outside node_modules", async () => {
    const user = (name) => ({
      [`node_modules/${name}/package.json`]: '{ "type": "module", "main": "index.js" }',
      [`node_modules/${name}/index.js`]: 'import { count } from "shared"; export const next = () => count();',
    });
    const files = {
      ...user("first"),
      ...user("second"),
      "node_modules/shared/package.json": '{ "type": "module", "main": "index.js" }',
      "node_modules/shared/index.js": loud("shared", "let n = 0; export const count = () => ++n;"),
      "main.js": `import { next as a } from "first"; import { next as b } from "second";
        console.log("main"); setTimeout(() => console.log(a() + b()));`,
    };
    const options = { plugin: { defer: true }, vite: { cacheDir: "cache" } };
    await expectToPrint(await open(await siteOf(files, "vite-dev", options)), ["main", "shared", "3"]);
  });

  test("serves a module again when an edit makes it deferred", async () => {
    const main = (phase) => `import ${phase} * as lib from "./lib.js"; console.log("main"); console.log(lib.x);`;
    const project = createProject({
      "main.js": main(""),
      "lib.js": loud("lib", 'export { x } from "./x.js";'),
      "x.js": loud("x", "export const x = 1;"),
    });
    const tab = await open(await buildSite(project, "vite-dev"));
    await expectToPrint(tab, ["x", "lib", "main", "1"]);
    project.write({ "main.js": main("defer") });
    await tab.until(() => tab.lines.slice(-4).join() === "main,x,lib,1");
    expect(tab.lines.slice(-4)).toEqual(["main", "x", "lib", "1"]);
  });
});

test.each(["vite", "vite-dev"])(
  "%s gives a worker a Wasm source, with the default format for workers",
  async (output) => {
    const files = {
      "add.wasm": addWasm,
      "job.js": 'import source code from "./add.wasm"; postMessage(new WebAssembly.Instance(code).exports.add(1, 2));',
      "main.js":
        'new Worker(new URL("./job.js", import.meta.url), { type: "module" }).onmessage = ({ data }) => console.log(data);',
    };
    await expectToPrint(await open(await siteOf(files, output)), ["3"]);
  },
);

test.each(["vite", "vite-dev"])(
  "%s starts workers, from a source and in its own way, and they can defer",
  async (output) => {
    const files = {
      "heavy.js": "globalThis.ran = true; export const amount = 22;",
      "job.js": `
      import defer * as heavy from "./heavy.js";
      const before = globalThis.ran;
      postMessage([before, heavy.amount].join());
    `,
      "own.js":
        'import defer * as heavy from "./heavy.js"; const before = globalThis.ran; postMessage([before, heavy.amount + 1].join());',
      "main.js": `
      import source job from "./job.js";
      const message = (worker) => new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
      console.log(await message(new Worker(job)), await message(new Worker(new URL("./own.js", import.meta.url), { type: "module" })));
    `,
    };
    await expectToPrint(await open(await siteOf(files, output)), [",22 ,23"]);
  },
);

test.each(["vite", "esbuild"])("%s fetches an external Wasm file", async (output) => {
  const main = 'import source code from "/add.wasm"; console.log(new WebAssembly.Instance(code).exports.add(1, 2));';
  const site = await siteOf({ "main.js": main }, output, {
    esbuild: { external: ["*.wasm"] },
    vite: { build: { ssr: false, rolldownOptions: { external: ["/add.wasm"] } } },
  });
  await expectToPrint(await open({ ...site, routes: { "/add.wasm": { body: addWasm } } }), ["3"]);
});
