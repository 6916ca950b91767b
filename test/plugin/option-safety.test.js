import { build, createProject, readTree, runNode, writeTree } from "../support/harness/index.js";
import { ANY_ORDER, optionPrograms, workingLines } from "../support/option-graphs.js";
import { describeOptionIn, WITH_OPTION } from "../support/option-suites.js";
import { compile, lines, NODES, printed } from "../support/programs.js";

describeOptionIn(["esm", "commonjs", "exact"]);

test("in loose CommonJS, a cycle whose re-exports are copied as it loads keeps its turn", async () => {
  const files = {
    "main.js": `import { value } from "./outer.js"; import { inner } from "./inner.js"; const first = inner;
      console.log((() => value)());`,
    "outer.js": 'export { inner as value } from "./inner.js";',
    "inner.js": 'import "./outer.js"; export const inner = "copied";',
  };
  const plugins = [["@babel/plugin-transform-modules-commonjs", { loose: true }]];
  const babel = { packageType: "commonjs", plugins, plugin: { defer: true } };
  expect(await printed(files, "esm", { babel })).toBe(lines("copied"));
});

describe("a cycle that the compiler cannot see", () => {
  // Only Node, when it is given the condition, can follow these.
  const manifest = JSON.stringify({
    name: "app",
    type: "module",
    imports: { "#*": { hidden: "./*", default: "./absent/*" } },
  });
  const programs = (specifier) => optionPrograms({ kinds: ANY_ORDER, seed: 5, count: 60, specifier });
  const hidden = { ...programs((folder, file) => `#${folder}/${file}`), "package.json": manifest };
  const outputs = [...NODES.map(([major, node]) => ["esm", major, node]), ["commonjs", ...NODES[0]]];

  const built = {};
  const builds = (output) =>
    (built[output] ??= Promise.all([{}, WITH_OPTION].map((options) => build(createProject(hidden), output, options))));

  test.each(outputs)("works as %s on Node %s", async (output, _, node) => {
    const [plain, deferred] = await Promise.all(
      (await builds(output)).map(async ({ main }) => (await runNode(["--conditions=hidden", main], { node })).stdout),
    ).then((outputs) => workingLines(programs(), ...outputs));
    expect(plain.length).toBeGreaterThan(30);
    expect(deferred).toEqual(plain);
  });

  test.each(["esm", "commonjs", "exact"])("made by a later edit works as %s", async (output) => {
    const project = createProject({
      "main.js": 'import { name } from "./start.js"; console.log(name);',
      "start.js":
        'import { greet } from "./greet.js"; export function who() { return "you"; } export const name = (() => greet())();',
      "greet.js": 'export const greet = () => "hello";',
    });
    const before = await build(project, output, WITH_OPTION);
    const cached = { "start.js": readTree(before.directory)["start.js"] };
    project.write({
      "greet.js": 'import { who } from "./start.js"; const name = who(); export const greet = () => `hello ${name}`;',
    });
    const { directory, main } = await build(project, output, WITH_OPTION);
    writeTree(directory, cached);
    expect(await runNode([main])).toEqual({ stdout: lines("hello you"), stderr: "", status: 0 });
  });

  test("a written deferred import in that cycle still throws", async () => {
    const files = {
      "package.json": manifest,
      "main.js": `import { a } from "#a.js"; import defer * as b from "#b.js"; (() => a())();
        try { b.b; } catch (error) { console.log(error.message.includes("not ready")); }`,
      "a.js": 'import "#main.js"; export function a() { console.log("a"); }',
      "b.js": 'import "#main.js"; export const b = 1;',
    };
    expect(await printed(files, "esm", { nodeFlags: ["--conditions=hidden"], ...WITH_OPTION })).toBe(lines("a", true));
  });
});

describe("what stays ordinary", () => {
  /** Undefined if the import is deferred. */
  const reasonFor = (code, files, options) => {
    const { warnings, code: compiled } = compile(
      `import { x } from "./a.js"; () => x;\n${code}`,
      { plugin: { defer: ["./a.js"] }, ...options },
      { "a.js": "export let x;", ...files },
    );
    return compiled.includes(".defer(") ? undefined : /stays ordinary: (.*)\./.exec(warnings.join())[1];
  };
  const packages = {
    "node_modules/theme/package.json": '{ "main": "index.css" }',
    "node_modules/theme/index.css": "",
    "node_modules/addon.css/index.js": "",
    "query.graphql": "",
  };

  test.each(["./addon.js", "addon.css", "@/app.config", "./Widget.vue", "core-js/modules/es.array.map"])(
    "an import before a bare one of %s",
    (specifier) => {
      expect(reasonFor(`import "${specifier}";`, packages)).toBe(`the later import of "${specifier}" may build on it`);
    },
  );

  test.each([
    '"./a.css"',
    '"theme"',
    '"@/logo.svg"',
    '"./query.graphql"',
    '"./a.js?raw"',
    '"./data" with { type: "json" }',
  ])("nothing before a bare import of %s", (source) => {
    expect(reasonFor(`import ${source};`, packages)).toBeUndefined();
  });

  test("nothing after a bare import", () => {
    expect(
      compile('import "./b.js"; import { x } from "./a.js"; () => x;', { plugin: { defer: true } }).code,
    ).toContain(".defer(");
  });

  test.each([
    ["(text) => eval(text);", "a direct eval in this file may name it"],
    ["(text) => (0, eval)(text);", undefined],
  ])("beside %s", (code, reason) => expect(reasonFor(code)).toBe(reason));

  test.each([
    ["export class B extends C {}", true],
    ["function make() { return C; } export const b = make();", true],
    ["const api = {}; api.make = () => C; export const b = api.make();", true],
    ["export const b = [1].map(() => C);", true],
    ["export function make() { return C; } export default make; console.log(other.C);", false],
    ["export class B { c = new C(); } export { C };", false],
  ])("above a cycle with %s: %s", (code, stays) => {
    const files = {
      "a.js": 'import "./b.js"; export let x;',
      "b.js": `import { C } from "./c.js"; ${code}`,
      "c.js": 'import "./b.js"; export class C {}',
    };
    expect(reasonFor("", files)).toBe(
      stays ? 'it leads to a cycle whose order matters, since b.js uses "./c.js" as it loads' : undefined,
    );
  });

  test("a cycle that only types close is none, if this run is known to drop such imports", () => {
    const files = {
      "a.js": 'import "./b.ts"; export let x;',
      "b.ts": 'import { C } from "./c.ts"; export class B extends C {}',
      "c.ts": 'import { B } from "./b.ts"; export class C { b?: B }',
    };
    const typescript = (onlyRemoveTypeImports) => ({
      presets: [["@babel/preset-typescript", { onlyRemoveTypeImports, allExtensions: true }]],
    });
    expect(reasonFor("", files, typescript(false))).toBeUndefined();
    expect(reasonFor("", files, typescript(true))).toMatch(/cycle/);
    expect(reasonFor("", files)).toMatch(/cycle/);
    const inline = { ...files, "c.ts": files["c.ts"].replace("{ B }", "{ type B }") };
    expect(reasonFor("", inline, typescript(false))).toMatch(/cycle/);
  });

  test("a cycle through an alias in tsconfig.json is seen", () => {
    const files = {
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
      "a.js": 'import "@/main"; export let x;',
    };
    expect(reasonFor("", files)).toBe("it is in a cycle with this file");
  });
});

test("as CommonJS a missing export is undefined, as it is without the option", async () => {
  const files = {
    "main.js": 'import { absent, x } from "./a.js"; (() => console.log(absent, x))();',
    "a.js": "export const x = 1;",
  };
  expect(await printed(files, "commonjs", WITH_OPTION)).toBe(lines("undefined 1"));
});
