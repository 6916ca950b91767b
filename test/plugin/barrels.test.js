import { build, compileFile, createProject, explaining, writeTree } from "../support/harness/index.js";
import { barrelPrograms } from "../support/barrel-graphs.js";
import { workingLines } from "../support/option-graphs.js";
import { compile, lines, NODES, printed, run, runFile } from "../support/programs.js";

const withOptions = (plugin = { barrels: true }, rest) => ({ babel: { plugin }, ...rest });
const loud = (name, rest = `export const ${name} = "${name.toUpperCase()}";`) => `console.log("${name}"); ${rest}`;
const MODULES = { "a.js": loud("a"), "b.js": loud("b"), "c.js": loud("c") };
const NAMED = 'export { a } from "./a.js"; export { b } from "./b.js"; export { c } from "./c.js";';
const STARS = 'export * from "./a.js"; export * from "./b.js"; export * from "./c.js";';
const TAKES_B = 'import { b } from "./index.js"; console.log("main", b);';

const explained = (...args) => explaining(() => compile(...args)).warnings;

describe.each(["esm", "commonjs"])("as %s", (output) => {
  const ran = async (files, options) =>
    (await printed({ ...MODULES, ...files }, output, withOptions(options))).trimEnd().split("\n");

  test.each([
    ["named re-exports", NAMED],
    ["export *", STARS],
    [
      "imports that are exported again",
      'import { a } from "./a.js"; import { b as x } from "./b.js"; export { a, x as b };',
    ],
    ["a renaming", 'export { a as c } from "./a.js"; export { x as b } from "./inner.js";'],
    ["a chain", 'export * from "./c.js"; export * from "./inner.js";'],
  ])("one name of %s runs one module", async (_, barrel) => {
    const inner = 'export * from "./a.js"; export { b, b as x } from "./b.js";';
    expect(await ran({ "index.js": barrel, "inner.js": inner, "main.js": TAKES_B })).toEqual(["b", "main B"]);
  });

  test("a namespace and a default are re-exported lazily", async () => {
    const files = {
      "d.js": loud("d", "export default 4;"),
      "index.js": 'export * as a from "./a.js"; export * as b from "./b.js"; export { default } from "./d.js";',
      "main.js": 'import four, { b } from "./index.js"; console.log(four, b.b, Object.keys(b));',
    };
    expect(await ran(files)).toEqual(["b", "d", "4 B [ 'b' ]"]);
  });

  test("the order is the barrel's imports, the barrel, its wanted lines, and then the importer", async () => {
    const files = {
      "setup.js": loud("setup", ""),
      "index.js": `${NAMED} import "./setup.js"; console.log("barrel"); export const version = 1;`,
      "main.js":
        'import { c, version, a } from "./index.js"; console.log("main"); (() => console.log(a, c, version))();',
    };
    expect(await ran(files)).toEqual(["setup", "barrel", "a", "c", "main", "A C 1"]);
  });

  test.each([
    [
      "before",
      'import * as whole from "./plain.js"; import { own } from "./user.js"; console.log(own() === whole.own);',
    ],
    [
      "after",
      'import { own } from "./user.js"; import("./index.js").then((whole) => console.log(own() === whole.own));',
    ],
  ])("a barrel's own code runs once, where it is loaded whole %s", async (_, main) => {
    const files = {
      "index.js": `${NAMED} console.log("barrel"); export class own {} export default function () {}`,
      "plain.js": 'import * as whole from "./index.js"; Object.values(whole); export const { own } = whole;',
      "user.js": 'import { own as theirs } from "./index.js"; export const own = () => theirs;',
      "main.js": main,
    };
    expect((await ran(files)).filter((line) => line.length > 1)).toEqual(["barrel", "true"]);
  });

  test("a namespace runs a module when its name is read, and so does an import under `defer`", async () => {
    const use = 'console.log("main"); (() => console.log(B))();';
    for (const [main, options] of [
      [`import * as all from "./index.js"; ${use.replace("B", "all.b")}`, { barrels: true }],
      [`import defer * as all from "./index.js"; ${use.replace("B", "all.b")}`, { barrels: true }],
      [`import { a, b } from "./index.js"; ${use.replace("B", "b")} () => a;`, { barrels: true, defer: true }],
    ])
      expect(await ran({ "index.js": STARS, "main.js": main }, options)).toEqual(["main", "b", "B"]);
  });

  test("modules import their siblings through their own barrel", async () => {
    const files = {
      "index.js": 'export * from "./base.js"; export * from "./child.js"; export * from "./a.js";',
      "base.js": 'import { Child } from "./index.js"; export class Base { static make() { return new Child(); } }',
      "child.js": 'import { Base } from "./index.js"; export class Child extends Base {}',
    };
    for (const [name, use] of [
      ["Base", "Base.make()"],
      ["Child", "new Child()"],
    ]) {
      const main = `import { ${name} } from "./index.js"; console.log(${use}.constructor.name);`;
      expect(await ran({ ...files, "main.js": main })).toEqual(["Child"]);
    }
  });

  test.each([
    ["re-exports lead", 'export * from "./child.js"; export * from "./base.js"; export * from "./a.js";', "Base"],
    ["only a barrel's own import leads", 'export { Child } from "./child.js"; import "./base.js";', "Child"],
  ])("a cycle whose order matters keeps its turn, where %s into it", async (_, barrel, name) => {
    const files = {
      "index.js": barrel,
      "base.js": 'import { Child } from "./child.js"; export class Base { static make() { return new Child(); } }',
      "child.js": 'import { Base } from "./base.js"; export class Child extends Base {}',
      "main.js": `import { ${name} } from "./index.js"; console.log(${name}.make().constructor.name);`,
    };
    expect(await ran(files)).toEqual(["Child"]);
  });

  test.each([
    [["!./c.js"], ["c", "b"]],
    [
      ["./a.js", "./b.js"],
      ["c", "b"],
    ],
    [["./index.js"], ["b"]],
    [["other"], ["a", "b", "c"]],
  ])("the patterns %j name re-exports or barrels", async (barrels, expected) => {
    expect(await ran({ "index.js": NAMED, "main.js": TAKES_B }, { barrels })).toEqual([...expected, "main B"]);
  });

  test.each([
    ["a name moves to another module", { "a.js": 'export const b = "moved";', "b.js": "export {};" }, "moved"],
    ["the barrel takes it from elsewhere", { "index.js": 'export { a as b } from "./a.js";' }, "A"],
    ["the barrel shadows it", { "index.js": `${STARS} export const b = "own";` }, "own"],
    ["the barrel is none any more", { "index.js": 'export const b = "plain";' }, "plain"],
  ])("stale output is right when %s", async (_, edited, value) => {
    const project = createProject({ ...MODULES, "index.js": STARS, "main.js": TAKES_B });
    const stale = await build(project, output, withOptions());
    project.write(edited);
    const { compiled } = await build({ ...project, directory: `${project.directory}/again` }, output, withOptions());
    writeTree(stale.directory, Object.fromEntries(Object.keys(edited).map((name) => [name, compiled[name]])));
    expect((await runFile(stale, "main.js")).stdout.trimEnd().split("\n").at(-1)).toBe(`main ${value}`);
  });

  test("a stale barrel lists a new name, and not one that has gone", async () => {
    const main = 'import * as all from "./index.js"; console.log(all.d, Object.keys(all).sort().join(""), "b" in all);';
    const project = createProject({ ...MODULES, "index.js": STARS, "main.js": main });
    const stale = await build(project, output, withOptions());
    writeTree(stale.directory, { "b.js": output === "esm" ? "export const d = 4;" : "exports.d = 4;" });
    expect((await runFile(stale, "main.js")).stdout).toContain("4 acd false");
  });

  test("export * gives no default, and no name that is ambiguous", async () => {
    const files = {
      "c.js": 'export const a = "other", c = 1; export default 3;',
      "index.js": STARS,
      "main.js": 'import * as all from "./index.js"; console.log(all.default, all.a, all.c);',
    };
    expect((await ran(files)).at(-1)).toBe("undefined undefined 1");
  });

  test("PHASE_IMPORTS_EAGER runs all of it", async () => {
    const built = await build(
      createProject({ ...MODULES, "index.js": STARS, "main.js": TAKES_B }),
      output,
      withOptions(),
    );
    const { stdout } = await runFile(built, "main.js", { env: { ...process.env, PHASE_IMPORTS_EAGER: "1" } });
    expect(stdout).toBe(lines("a", "b", "c", "main B"));
  });

  test("TypeScript's types are no obstacle", async () => {
    const files = {
      "types.ts": loud("types", "export interface Shape { size: number } export const size = 1;"),
      "index.ts": `export type * from "./types.js"; export type { Shape } from "./types.js"; ${STARS} export type Own = string;
        import { size, Shape as Form } from "./types.js"; export { size }; export type { Form };`,
      "main.ts": 'import { b, type Shape, Own } from "./index.js"; const text: Own | Shape = b; console.log(text);',
    };
    const options = { babel: { plugin: { barrels: true }, presets: ["@babel/preset-typescript"] }, entry: "main.ts" };
    expect(await printed({ ...MODULES, ...files }, output, options)).toBe(lines("b", "B"));
  });

  test.each([{ barrels: true }, { barrels: true, defer: true }])(
    "random barrels give the same values with %j",
    async (options) => {
      const files = barrelPrograms({ seed: 20, count: 60 });
      const [plain, lazy] = await workingLines(
        files,
        await printed(files, output),
        await printed(files, output, withOptions(options)),
      );
      expect(plain.length).toBeGreaterThan(20);
      expect(lazy).toEqual(plain);
    },
  );
});

describe.each(NODES)("on Node %s", (_, node) => {
  test("a package's barrel that is not compiled is passed, though its exports hide the files", async () => {
    const inPackage = Object.entries({ ...MODULES, "index.js": `/* Licence */\n${STARS.replaceAll(";", "\n")}` });
    const files = {
      ...Object.fromEntries(inPackage.map(([name, text]) => [`node_modules/letters/${name}`, text])),
      "node_modules/letters/package.json": '{ "name": "letters", "type": "module", "exports": "./index.js" }',
      "node_modules/letters/b.js": loud("b", "export const b = {};"),
      "main.js":
        'import { b } from "letters"; console.log("main"); import("letters").then((all) => console.log(all.b === b));',
    };
    const built = await build(createProject(files), "esm", withOptions());
    expect((await runFile(built, "main.js", { node })).stdout).toBe(lines("b", "main", "a", "c", "true"));
  });

  test("a barrel's own code knows its file, and its error names it", async () => {
    const barrel = `${NAMED}\nconsole.log(import.meta.url.split("/").at(-1));\nthrow new Error("broken");`;
    const built = await build(
      createProject({ ...MODULES, "index.js": barrel, "main.js": TAKES_B }),
      "esm",
      withOptions(),
    );
    const { stdout, stderr } = await runFile(built, "main.js", { node });
    expect(stdout).toBe(lines("index.js"));
    expect(stderr).toMatch(/Error: broken\n {4}at \S*\/index\.js:\d+/);
  });

  test("an ES module can import the names of a CommonJS barrel", async () => {
    const files = { ...MODULES, "index.js": 'export { a } from "./a.js"; export * from "./b.js";', "main.js": "" };
    const built = await build(createProject(files), "commonjs", withOptions());
    writeTree(built.directory, { "user.mjs": 'import { a, b } from "./index.js"; console.log(a + b);' });
    expect((await runFile(built, "user.mjs", { node })).stdout).toContain("AB");
  });
});

test.each([NAMED, STARS])("re-exports can be replaced just where Babel's own can: %s", async (barrel) => {
  const main = `import * as all from "./index.js";
    let failure;
    try { all.b = "spy"; } catch (error) { failure = error.name; }
    console.log(failure, all.b, Reflect.defineProperty(all, "a", { value: 1 }), Reflect.deleteProperty(all, "c"));`;
  const lastLine = async (babel) =>
    (await printed({ ...MODULES, "index.js": barrel, "main.js": main }, "commonjs", { babel })).split("\n").at(-2);
  for (const assumptions of [{}, { constantReexports: true }])
    expect(await lastLine({ assumptions, plugin: { barrels: true } })).toBe(await lastLine({ assumptions }));
});

test.each([
  ["there is top-level await under it", { "c.js": loud("c", "export const c = await 0;") }, TAKES_B],
  ["the importer exports the name", {}, `${TAKES_B} export { b };`],
  [
    "it is in a package, and has code of its own",
    {
      ...Object.fromEntries(Object.entries(MODULES).map(([name, text]) => [`node_modules/kit/${name}`, text])),
      "node_modules/kit/package.json": '{ "type": "module", "exports": "./index.js" }',
      "node_modules/kit/index.js": `${NAMED} export const version = 1;`,
    },
    TAKES_B.replace("./index.js", "kit"),
  ],
])("an ES module barrel loads whole if %s", async (_, files, main) => {
  const program = { ...MODULES, "index.js": NAMED, ...files, "main.js": main };
  expect(await printed(program, "esm", withOptions())).toBe(lines("a", "b", "c", "main B"));
});

test("a name that an ES module barrel lacks is an error at start-up", async () => {
  const main = 'import { d } from "./index.js"; console.log("main"); () => d;';
  const { stdout, stderr } = await run({ ...MODULES, "index.js": STARS, "main.js": main }, "esm", withOptions());
  expect(stdout).not.toContain("main");
  expect(stderr).toContain("SyntaxError: The requested module './index.js' does not provide an export named 'd'");
});

test.each(["webpack", "vite", "esbuild", "exact"])(
  "%s builds with the option, which does nothing there",
  async (output) => {
    const files = { ...MODULES, "index.js": NAMED, "main.js": TAKES_B };
    expect(await printed(files, output, withOptions())).toBe(lines("a", "b", "c", "main B"));
  },
);

describe("PHASE_IMPORTS_EXPLAIN", () => {
  const plugin = { barrels: true };

  test("says what became of each re-export", () => {
    expect(explained(NAMED.split(";")[0], { plugin }, MODULES)).toEqual(['main.js:1: "./a.js" is a lazy re-export']);
    expect(explained(NAMED, { plugin, caller: { name: "babel-loader" } }, MODULES)[0]).toMatch(
      /stays an ordinary re-export: .*CommonJS/,
    );
  });

  test.each([
    [TAKES_B, NAMED, "goes past the barrel"],
    [`${TAKES_B} import "./c.js";`, NAMED, 'loads the whole barrel: the later import of "./c.js" may build on it'],
    [
      'import * as all from "./index.js"; console.log(all);',
      NAMED,
      "loads the whole barrel: the namespace all is used as a whole",
    ],
    [
      TAKES_B,
      `${NAMED} export let n = 0; export const add = () => n++;`,
      "loads the whole barrel: a function in it assigns to its export n",
    ],
  ])("and of an import of a barrel: %s", (main, barrel, outcome) => {
    expect(explained(main, { plugin }, { ...MODULES, "index.js": barrel })[0]).toBe(
      `main.js:1: "./index.js" ${outcome}`,
    );
  });
});

test("a `defer` option that names a re-export points to `barrels`", () => {
  const project = createProject({ ...MODULES, "index.js": NAMED });
  const warningsWith = (plugin) => compileFile(project, "index.js", { plugin }).warnings;
  expect(warningsWith({ defer: ["./b.js"] })).toEqual([expect.stringMatching(/names ".\/b.js".*`barrels` option/)]);
  expect(warningsWith({ defer: ["./b.js"], barrels: true })).toEqual([]);
});
