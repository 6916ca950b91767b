import { build, compileFile, createProject, writeTree } from "../support/harness/index.js";
import { ADD_WASM, lines, NODES, printed, run, runFile } from "../support/programs.js";

/** Compiles all but `outside.js`, and runs that. */
async function fromOutside(files, entries = ["main.js"]) {
  const isCompiled = (name) => name.endsWith(".js") && name !== "outside.js" && !name.includes("node_modules/");
  const built = await build(createProject(files), "exact", {
    babel: { isCompiled, plugin: { entries } },
  });
  return { ...built, ...(await runFile(built, "outside.js")) };
}

test("an entry has its own exports and no others, live", async () => {
  const files = {
    "outside.js": `
      import * as main from "./main.js";
      console.log(Object.keys(main).join());
      console.log(main.own, main.renamed, main.starred, main.fromPackage, main.default.name);
      main.change();
      console.log(main.own, main.renamed, main.starred, main.fromPackage, main["odd name"], main.ns.inner);
    `,
    "main.js": `
      import { changeInner } from "./inner.js";
      import { changePackage } from "pkg";
      export { inner as renamed } from "./inner.js";
      export * as ns from "./inner.js";
      export * from "./barrel.js";
      export { fromPackage } from "pkg";
      export let own = await 1;
      export { own as "odd name" };
      export default function () {}
      export function change() { for (own of [2]); changeInner(); changePackage(); }
    `,
    "barrel.js": 'export * from "./left.js"; export * from "./right.js"; export * from "other-pkg";',
    "left.js": 'export { inner as starred } from "./inner.js"; export const clash = 1; export default 1;',
    "right.js": 'import { inner } from "./inner.js"; export { inner as starred }; export const clash = 2;',
    "inner.js": "export let inner = 1; export function changeInner() { ({ inner } = { inner: inner + 1 }); }",
    "node_modules/pkg/package.json": '{ "type": "module", "main": "index.js" }',
    "node_modules/pkg/index.js": "export let fromPackage = 1; export const changePackage = () => fromPackage++;",
    "node_modules/other-pkg/index.js": "exports.viaStar = 1;",
  };
  const { stdout, stderr } = await fromOutside(files);
  expect(stderr).toBe("");
  expect(stdout).toBe(
    lines("change,default,fromPackage,ns,odd name,own,renamed,starred,viaStar", "1 1 1 1 default", "2 2 2 2 2 2"),
  );
});

test("an entry whose star exports have changed since it was compiled says so", async () => {
  const project = createProject({ "main.js": 'export * from "./a.js";', "a.js": "export const a = 1;" });
  const built = await build(project, "exact");
  project.write({ "a.js": "export const a = 1, added = 2;" });
  writeTree(built.directory, {
    "a.js": compileFile(project, "a.js", { plugin: { mode: "exact", entries: ["main.js"] } }).code,
  });
  expect((await runFile(built, "main.js")).stderr).toMatch(
    /app\/main\.js gets "added" through `export \*`.*Compile it again/,
  );
});

describe.each(["exact", "exact-webpack", "exact-rollup", "exact-esbuild"])("as %s", (output) => {
  const options = { babel: { plugin: { entries: ["main.js", "{second,third}.js"] } } };

  test("an entry that another imports runs in its turn", async () => {
    const files = {
      "main.js":
        'import "./first.js"; import { x } from "./second.js"; import "./last.js"; import "./third.js"; console.log("main", x);',
      "first.js": 'console.log("first");',
      "second.js": 'console.log("second"); export const x = await 2; console.log("second done");',
      "third.js": 'console.log("third");',
      "last.js": 'console.log("last");',
    };
    expect(await run(files, output, options)).toMatchObject({
      stdout: lines("first", "second", "last", "third", "second done", "main 2"),
      stderr: "",
    });
  });

  test("entries may be in a cycle", async () => {
    const files = {
      "main.js":
        'import { second } from "./second.js"; import "./last.js"; export function main() { return "m"; } console.log("main", second);',
      "second.js": 'import { main } from "./main.js"; export const second = main(); console.log("second");',
      "last.js": 'console.log("last");',
    };
    expect(await run(files, output, options)).toMatchObject({ stdout: lines("second", "last", "main m"), stderr: "" });
  });
});

test("two entries share their modules, and each runs when it is imported", async () => {
  const files = {
    "outside.js":
      'const a = await import("./a.js"); console.log("between"); const b = await import("./b.js"); console.log(a.shared === b.shared);',
    "a.js": 'export { shared } from "./shared.js"; console.log("a");',
    "b.js": 'export { shared } from "./shared.js"; console.log("b");',
    "shared.js": 'console.log("shared"); export const shared = {};',
  };
  expect(await fromOutside(files, ["?.js"])).toMatchObject({
    stdout: lines("shared", "a", "between", "b", true),
    stderr: "",
  });
});

test("an entry's error reaches whoever imports it", async () => {
  const files = {
    "outside.js": 'await import("./main.js").catch((error) => console.log(error.message));',
    "main.js": 'import "./a.js";',
    "a.js": 'await 0; throw new Error("no");',
  };
  expect(await fromOutside(files)).toMatchObject({ stdout: lines("no"), stderr: "", status: 0 });
});

test.each([
  ['import "./lib.js";'],
  ['import { f } from "./lib.js"; f();'],
  ['await import("./lib.js");'],
  ['import "./main.js"; await import("./lib.js");'],
])("%s in uncompiled code says that lib.js is not an entry", async (outside) => {
  const { stdout, stderr } = await fromOutside({
    "outside.js": outside,
    "main.js": "",
    "lib.js": 'console.log("ran"); export function f() {}',
  });
  expect(stdout).toBe("");
  expect(stderr).toMatch(/app\/lib\.js was compiled with \{ mode: "exact" \}.*`entries`/);
});

test("the error names the file that was run, not one that it imports", async () => {
  const { stderr } = await fromOutside({
    "outside.js": 'import "./lib.js";',
    "main.js": "",
    "lib.js": 'import "./a.js";',
    "a.js": "",
  });
  expect(stderr).toMatch(/^Error: app\/lib\.js was compiled/m);
});

test.each([
  ["warns", "", /"\.\/outside\.js" in app\/lazy\.js was evaluated at load/],
  ["does not warn if it is needed anyway", 'import "./outside.js";', /^$/],
])("an ES module that Babel ignored, under a deferred import, %s", async (_, eager, pattern) => {
  const files = {
    "main.js": `import defer * as ns from "./lazy.js"; ${eager}`,
    "lazy.js": 'import "./outside.js"; import "node:fs";',
    "outside.js": "export {};",
  };
  const { stderr } = await run(files, "exact", { babel: { isCompiled: (name) => /^(main|lazy)/.test(name) } });
  expect(stderr).toMatch(pattern);
});

describe.each(NODES)("on Node %s", (_, node) => {
  test("uncompiled packages run in their turn, and not at all under an unused deferred import", async () => {
    const files = {
      "main.js": `
        import "./polyfill.js";
        import { seen } from "eager";
        import defer * as lazy from "./lazy.js";
        import { late } from "async";
        console.log("main", seen, late, import.meta.url.endsWith("/main.js"));
        console.log(lazy.x);
      `,
      "polyfill.js": "globalThis.installed = true;",
      "lazy.js": 'export { x } from "heavy";',
      "node_modules/eager/index.js": "exports.seen = globalThis.installed;",
      "node_modules/heavy/index.js": 'console.log("heavy"); exports.x = 1;',
      "node_modules/async/package.json": '{ "type": "module", "main": "index.js" }',
      "node_modules/async/index.js": "export const late = await new Promise((resolve) => setTimeout(resolve, 5, 2));",
    };
    expect(await run(files, "exact", { node })).toMatchObject({
      stdout: lines("main true 2 true", "heavy", 1),
      stderr: "",
    });
  });

  test("top-level await takes as many ticks as it does natively", async () => {
    const files = {
      "main.js": 'import "./clock.js"; import "./b.js"; import "./c.js"; console.log("main", tick);',
      "clock.js": "globalThis.tick = 0; (async () => { while (++tick < 60) await 0; })();",
      "a.js":
        'await 0; console.log("a", tick); await Promise.resolve(); for await (const x of [1]) console.log("loop", tick);',
      "b.js":
        'import "./a.js"; console.log("b", tick); await { then: (resolve) => resolve() }; console.log("b", tick);',
      "c.js": 'import "./a.js"; console.log("c", tick);',
    };
    expect(await printed(files, "exact", { node })).toBe(await printed(files, "esm", { node }));
  });
});

test("a stack trace leads to the source", async () => {
  const files = {
    "main.js": 'import { fail } from "./lib.js";\n\n  fail();',
    "lib.js": "export function fail() {\n\n\n  throw new Error();\n}",
  };
  const { stderr } = await run(files, "exact", {
    babel: { sourceMaps: "inline" },
    nodeFlags: ["--enable-source-maps"],
  });
  expect(stderr).toMatch(/at fail \(.*lib\.js:4:9\)\n.*main\.js:3:/);
});

test("nothing is evaluated from a string", async () => {
  const files = {
    "main.js":
      'import defer * as a from "./a.js"; import source add from "./add.wasm"; console.log(a.x, (await import("./a.js")).x);',
    "a.js": "export const x = 1;",
    "add.wasm": ADD_WASM,
  };
  expect(await printed(files, "exact", { nodeFlags: ["--disallow-code-generation-from-strings"] })).toBe(lines("1 1"));
});

test("JSX that a later tool compiles still reads imports live", () => {
  const project = createProject({
    "main.js": 'import Button, * as ui from "./ui.js"; export default <Button ui="a"><ui.Icon /><b /></Button>;',
  });
  const { code } = compileFile(project, "main.js", {
    parserOpts: { plugins: ["jsx"] },
    plugin: { mode: "exact", entries: ["main.js"] },
  });
  expect(code).toContain('<_ButtonReference.value ui="a"><_uiReference.value.Icon /><b /></_ButtonReference.value>');
});
