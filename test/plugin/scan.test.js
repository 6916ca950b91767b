import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { compileFile, compileTree, createProject } from "../support/harness/index.js";
import { compile } from "../support/programs.js";

const deferring = (specifier) => `import defer * as ns from "${specifier}";\nns.x;`;
const TLA = "await 0;";

test("the warning shows the chain and names exact mode", () => {
  const { warnings } = compile(deferring("./a.js"), {}, { "a.js": 'export * from "./b.js";', "b.js": TLA });
  expect(warnings).toEqual([
    expect.stringMatching(
      /"\.\/a\.js" is evaluated at start-up[^]*main\.js → a\.js → b\.js\n.*mode: "exact"[^]*> 1 \|/,
    ),
  ]);
});

test.each([
  ["for await", { "a.js": "for await (const x of []);" }],
  ["await using", { "a.js": "await using x = null;" }],
  ["a computed key", { "a.js": "export default { [await 0]() {} };" }],
  [
    "a TypeScript source",
    {
      "a.ts": 'import { b } from "./b.js"; export const a: number = b;',
      "b.ts": "export const b = (await 0) as number;",
    },
  ],
  ["JSX", { "a.js": 'import "./b.js"; export default <p>don\'t / {`</p>`}</p>;', "b.js": TLA }],
  ["a deferred import", { "a.js": deferring("./b.js"), "b.js": TLA }],
  ["a cycle", { "a.js": 'import "./b.js"; import "./c.js";', "b.js": 'import "./a.js";', "c.js": TLA }],
  ["a query", { "a.js": 'import "./b%20c.js?x#y";', "b c.js": TLA }],
  ["a byte-order mark and a shebang", { "a.js": `\ufeff#!/usr/bin/env node\r\n${TLA}` }],
  [
    "a package's exports",
    {
      "a.js": 'import "pkg/sub";',
      "node_modules/pkg/package.json":
        '\ufeff{ "exports": { "./*": { "require": "./no.js", "import": "./lib/*.mjs" } } }',
      "node_modules/pkg/lib/sub.mjs": TLA,
    },
  ],
  ["a module with no import or export", { "a.js": "const { instance } = await 0; instance.exports.add();" }],
  ["such a file in a package with no type", { "package.json": "{}", "a.js": "(await 0).exports.add();" }],
  [
    "the node-addons condition",
    {
      "package.json": '{ "imports": { "#b": { "node-addons": "./b.js", "default": "./c.js" } } }',
      "a.js": 'import "#b";',
      "b.js": TLA,
      "c.js": "",
    },
  ],
  ["a package's imports", { "package.json": '{ "imports": { "#b": "./b.js" } }', "a.js": 'import "#b";', "b.js": TLA }],
])("finds top-level await through %s", (_, files) => {
  expect(compile(deferring("./a.js"), {}, files).warnings).toEqual([expect.stringContaining("top-level await")]);
});

test.each([
  [
    "await in functions, strings and comments",
    { "a.js": 'export async function f() { await 0; } "await"; // await\nclass A { async m() { await 0; } }' },
  ],
  ["CommonJS with a function called await", { "package.json": "{}", "a.js": "exports.x = await (1);" }],
  ["an import call", { "a.js": 'import("./b.js");', "b.js": TLA }],
  ["a source import", { "a.js": 'import source b from "./b.js";', "b.js": TLA }],
  ["a type import", { "a.ts": 'import type { B } from "./b.js"; export type A = B;', "b.ts": TLA }],
  ["a target that does not exist yet", {}],
  ["an unparsable file", { "a.js": 'import "./b.js"; await ((( `', "b.js": Buffer.from([0xff, 0xfe, 0, 1]) }],
  ["a broken package.json", { "a.js": 'import "pkg"; import "%"; import "#";', "node_modules/pkg/package.json": "{" }],
])("does not warn of %s", (_, files) => {
  expect(compile(deferring("./a.js"), {}, files)).toMatchObject({
    warnings: [],
    code: expect.stringContaining("_phase.defer("),
  });
});

describe("in a file that is too large to parse", () => {
  const warningsOf = (code) =>
    compile(deferring("./a.js"), {}, { "a.js": `export {};${" ".repeat(2 ** 18)}\n${code}` }).warnings;

  test.each([
    "if (x) { await y; }",
    "for await (const x of y) {}",
    "await (x);",
    "const f = async () => 1, x = await 2;",
    "const f = async (x) => x\nawait f()",
    "x = { async: 1, y: await z };",
    "async function f() { `}${ { a: '}' } }`; /}/; } `a${await x}`;",
  ])("%j has top-level await", (code) => {
    expect(warningsOf(code)).toEqual([expect.stringContaining(`a.js:${code.split("\n").length + 1}`)]);
  });

  test.each([
    "async function* f(a = {}) { await 0; }",
    "const f = async (x) =>\n await x, g = async x => x ? await\n a : await b;",
    "class A { static async *[x]() { await 0; } async #p() { await 0; } async 'q'() { await 0; } await(x) {} }",
    "x.await(); x?.await; x = { await: 1, async async() { await 0; } }; 'await x'; /await x/; // await x",
    "export { x as await }; import { await as y } from 'node:os';",
  ])("%j has none", (code) => expect(warningsOf(code)).toEqual([]));
});

test("one top-level await gets one warning with its line, and another when its file has changed", () => {
  const project = createProject({
    "main.js": `${deferring("./a.js")} import.defer("./b.js");`,
    "a.js": deferring("./b.js"),
    "b.js": `\n${TLA}\n${TLA}`,
  });
  expect(compileTree(project, "first").warnings).toEqual([expect.stringContaining("top-level await at b.js:2")]);
  project.write({ "b.js": TLA });
  expect(compileTree(project, "second").warnings).toEqual([expect.stringContaining("top-level await at b.js:1")]);
});

test("survives symlink loops and a folder in a file's place", () => {
  const project = createProject({
    "main.js": deferring("./a.js"),
    "a.js": 'import "./self.js"; import "./loop/a.js"; import "./folder.js";',
  });
  symlinkSync("self.js", join(project.source, "self.js"));
  symlinkSync(".", join(project.source, "loop"));
  mkdirSync(join(project.source, "folder.js"));
  expect(compileFile(project, "main.js")).toMatchObject({
    warnings: [],
    code: expect.stringContaining("_phase.defer("),
  });
});

test("says so when a file is over the limit, and still defers", () => {
  const { warnings, code } = compile(
    deferring("./a.js"),
    {},
    { "a.js": `export const x = async () => await 0;${" ".repeat(50 * 2 ** 20)}` },
  );
  expect(warnings).toEqual([expect.stringContaining("a.js is over the limit of 16 MB")]);
  expect(code).toContain("_phase.defer(");
  expect(code).not.toContain('from "./a.js"');
});

test("sees edits between compilations in one process", () => {
  const project = createProject({ "main.js": deferring("./a.js"), "a.js": 'import "./b.js";' });
  const warns = (files) => (project.write(files), compileFile(project, "main.js").warnings.length > 0);
  expect([warns({}), warns({ "b.js": TLA }), warns({ "b.js": "" }), warns({ "a.js": TLA })]).toEqual([
    false,
    true,
    false,
    true,
  ]);
});

test("follows a chain of 20,000 modules", () => {
  const files = Object.fromEntries(
    Array.from({ length: 20_000 }, (_, index) => [`m${index}.js`, `import "./m${index + 1}.js";`]),
  );
  const { warnings } = compile(deferring("./m0.js"), {}, { ...files, "m20000.js": TLA });
  expect(warnings).toEqual([expect.stringMatching(/m0\.js → .* … .* → m20000\.js/)]);
});
