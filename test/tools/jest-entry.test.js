import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { transformSync } from "@babel/core";
import { repositoryRoot, runNode, toolset } from "../support/harness/index.js";
import { ADD_WASM } from "../support/programs.js";
import { JEST_VERSIONS, jestProject, PRESETS } from "../support/tools/jest.js";

const [, LATEST] = JEST_VERSIONS[1];
const configOf = (config, options = "{ defer: true, barrels: true }", head = "") => ({
  "jest.config.mjs": `import withPhaseImports from "@phase-imports/babel-plugin-transform/jest"; ${head}
    const config = ${config};
    export default process.env.PLAIN ? config : withPhaseImports(config, ${options});`,
});
const BABEL = { "babel.config.json": JSON.stringify({ presets: PRESETS }) };
const TSCONFIG = {
  "tsconfig.json":
    '{ "compilerOptions": { "target": "es2022", "module": "commonjs", "esModuleInterop": true, "types": ["./globals"], "paths": { "@/*": ["./*"] } } }',
  "globals.d.ts": "declare const test: any, expect: any, jest: any;",
};
const TRANSFORMERS = {
  "babel-jest": { ...BABEL, ...configOf("{}") },
  "ts-jest, from its preset": { ...TSCONFIG, ...configOf('{ preset: "ts-jest" }') },
  "@swc/jest": configOf('{ transform: { "\\\\.ts$": ["@swc/jest", {}] } }'),
};
const asModules = (transformer) =>
  configOf(`{ extensionsToTreatAsEsm: [".ts"], transform: { "\\\\.ts$": ${transformer} } }`);
const AS_MODULES = {
  "babel-jest": { ...BABEL, ...asModules('"babel-jest"') },
  "ts-jest": {
    ...TSCONFIG,
    ...asModules('["ts-jest", { useESM: true, tsconfig: { module: "esnext", types: ["./globals"] } }]'),
  },
  "@swc/jest": asModules('"@swc/jest"'),
};

const loud = (name, code) => `((globalThis as any).ran ??= []).push("${name}"); ${code}`;
const spec = (head, body) => `${head}\nconst ran = () => (globalThis as any).ran ?? []; test("it", () => { ${body} });`;
const APP = {
  ...Object.fromEntries(
    ["named", "star", "space", "heavy", "report"].map((name) => [
      `${name}.ts`,
      loud(name, `export const ${name} = () => "${name}";`),
    ]),
  ),
  "plain.ts": loud("plain", 'export default "plain";'),
  "index.ts": `export { named } from "./named"; export * from "./star"; export * as ns from "./space";
    export { default as plain } from "./plain"; export const own = 1;`,
  "user.ts": 'import { heavy } from "./heavy"; export const use = () => heavy();',
  "thrower.ts": 'import { heavy } from "./heavy";\n\nexport function fail() {\n  heavy(); throw new Error("here");\n}',
  "one.test.ts": spec(
    'import { star, own } from "./index";',
    'expect([ran(), star(), own]).toEqual([["star"], "star", 1]);',
  ),
  "all.test.ts": spec(
    'import * as all from "./index";',
    `expect(ran()).toEqual([]); expect([all.plain, all.ns.space(), ran()]).toEqual(["plain", "space", ["plain", "space"]]);
    expect(Object.keys(all).sort()).toEqual(["named", "ns", "own", "plain", "star"]);`,
  ),
  "option.test.ts": spec(
    'import { use } from "./user";',
    'expect(ran()).toEqual([]); expect([use(), use(), ran()]).toEqual(["heavy", "heavy", ["heavy"]]);',
  ),
  "written.test.ts": spec(
    'import defer * as lazy from "./report";',
    'expect(ran()).toEqual([]); expect([lazy.report(), ran()]).toEqual(["report", ["report"]]);',
  ),
  "mock.test.ts": spec(
    'import { use } from "./user"; import { named } from "./index"; jest.mock("./heavy", () => ({ heavy: () => "mock" })); jest.mock("./index");',
    'expect([use(), jest.isMockFunction(named)]).toEqual(["mock", true]);',
  ),
  "map.test.ts": spec(
    'import { fail } from "./thrower";',
    'let stack; try { fail(); } catch (error: any) { stack = error.stack; } expect(stack).toContain("thrower.ts:4:18");',
  ),
};

describe.each(JEST_VERSIONS)("on Jest %s", (_, tools) => {
  test.each(Object.keys(TRANSFORMERS))("%s gets both options and written imports, cold and warm", async (name) => {
    const project = jestProject({ ...TRANSFORMERS[name], ...APP }, tools);
    expect((await project.passes(6)) + (await project.passes(6))).not.toContain("PhaseImportsWarning");
  });

  test.each(Object.keys(TRANSFORMERS))("with %s, coverage is what it is without the entry", async (name) => {
    const project = jestProject(
      {
        ...TRANSFORMERS[name],
        ...APP,
        "a.spec.ts": spec(
          'import { own } from "./index"; import { use } from "./user";',
          "expect([own, use]).toBeDefined();",
        ),
      },
      tools,
    );
    async function coverage(variables, ...flags) {
      const args = ["a.spec", "--coverage", "--coverageReporters=json-summary", ...flags];
      expect(await project.passes(1, args, variables)).not.toMatch(/PhaseImportsWarning|Failed to collect/);
      return JSON.parse(readFileSync(join(project.source, "coverage/coverage-summary.json"), "utf8"));
    }
    const plain = await coverage({ PLAIN: "1" });
    expect(Object.keys(plain)).toHaveLength(8);
    expect(await coverage()).toEqual(plain);

    const untested = ["--collectCoverageFrom={thrower,report,user}.ts"];
    const withUntested = await coverage({ PLAIN: "1" }, ...untested);
    expect(Object.keys(withUntested)).toHaveLength(4);
    expect(await coverage({}, ...untested)).toEqual(withUntested);
  });

  test.each(Object.keys(TRANSFORMERS))("with %s, an untested file's deferred import gets no warning", async (name) => {
    const untested = 'import defer * as lazy from "./report"; export const use = () => lazy.report();';
    const project = jestProject({ ...TRANSFORMERS[name], ...APP, "untested.ts": untested }, tools);
    const output = await project.passes(1, ["written", "--coverage", "--collectCoverageFrom=untested.ts"]);
    expect(output).toMatch(/untested\.ts +\| +0 /);
    expect(output).not.toContain("PhaseImportsWarning");
  });

  test.each(Object.keys(AS_MODULES))(
    "%s works in Jest's ES module mode, and the run says what is lost",
    async (name) => {
      const project = jestProject(
        {
          ...APP,
          ...AS_MODULES[name],
          "a.spec.ts": spec(
            'import defer * as lazy from "./report"; import { use } from "./user";',
            'expect([ran(), lazy.report(), use()]).toEqual([["report", "heavy"], "report", "heavy"]);',
          ),
        },
        tools,
      );
      const output = await project.passes(1, ["a.spec"], { NODE_OPTIONS: "--experimental-vm-modules" });
      expect(output.match(/options of phase-imports do nothing/g)).toHaveLength(1);
      expect(output).toContain("evaluated at start-up");
    },
  );
});

test("next/jest is wrapped, with its aliases", async () => {
  const config = configOf('nextJest({ dir: "./" })({})', undefined, 'import nextJest from "next/jest.js";');
  const files = {
    ...APP,
    ...TSCONFIG,
    ...config,
    "pages/index.js": "",
    "user.ts": APP["user.ts"].replace("./heavy", "@/heavy"),
  };
  const project = jestProject(files, toolset("next"), LATEST);
  // As the first test file of its process.
  await project.passes(1, ["map.test"]);
  await project.passes(6);
});

describe("a package's barrel", () => {
  const require = createRequire(join(LATEST, "index.js"));
  const byBabel = (loose) => (text) =>
    transformSync(text, {
      configFile: false,
      plugins: [
        "@babel/plugin-transform-export-namespace-from",
        ["@babel/plugin-transform-modules-commonjs", { loose }],
      ],
    }).code;
  const inNode = (script) => async (text) =>
    (await runNode(["-p", `const text = ${JSON.stringify(text)}; ${script}`], { cwd: LATEST })).stdout;
  const COMPILERS = {
    babel: byBabel(false),
    loose: byBabel(true),
    tsc: (text) => require("typescript").transpile(text, { module: "commonjs", esModuleInterop: true }),
    swc: inNode('require("@swc/core").transformSync(text, { module: { type: "commonjs" } }).code'),
  };
  const BARREL = `export { a } from "./a.js"; export { default as b } from "./b.js"; export * as ns from "./c.js";
    export * from "./inner.js"; export * from "./e.js"; export const own = 1;`;

  async function packageOf(name, compile, sideEffects) {
    const texts = { "main.js": BARREL, "inner.js": 'export * from "./d.js";' };
    for (const each of "abcde")
      texts[`${each}.js`] =
        `(globalThis.ran ??= []).push("${each}"); export const ${each} = "${each}"; export default "default ${each}";`;
    const files = { [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: "main.js", sideEffects }) };
    for (const [file, text] of Object.entries(texts)) files[`node_modules/${name}/${file}`] = await compile(text);
    return files;
  }
  const reads = (name, before, after) => `const all = require("${name}");
    test("it", () => {
      expect((globalThis.ran ?? []).join("")).toBe("${before}");
      expect([all.d, all.b, all.own, ran.join("")]).toEqual(["d", "default b", 1, "${after}"]);
      expect([all.ns.c, Object.keys(all).filter((key) => key[0] !== "_").sort().join()]).toEqual(["c", "a,b,d,e,ns,own"]);
    });`;

  test("is lazy whichever tool compiled it, as far as its package rules out side effects", async () => {
    const files = { ...BABEL, ...configOf("{}") };
    for (const [name, compile] of Object.entries(COMPILERS))
      Object.assign(files, await packageOf(`by-${name}`, compile, false), {
        [`${name}.test.js`]: reads(`by-${name}`, "", "db"),
      });
    Object.assign(
      files,
      await packageOf("@some/listed", COMPILERS.babel, ["a.js"]),
      await packageOf("silent", COMPILERS.babel),
      {
        "listed.test.js": reads("@some/listed", "a", "adb"),
        "silent.test.js": reads("silent", "abcde", "abcde"),
        "reset.test.js": `${reads("by-tsc", "abcde", "abcde")} beforeEach(() => { jest.resetModules(); });`,
      },
    );
    const project = jestProject(files, LATEST);
    expect(await project.passes(7, [], { PHASE_IMPORTS_EXPLAIN: "1" })).toMatch(
      /listed\/main\.js:\d+: ".\/a.js" stays an ordinary re-export: .*side effects/,
    );
    project.write({ "tsc.test.js": reads("by-tsc", "abcde", "abcde") });
    await project.passes(1, ["tsc.test"], { PHASE_IMPORTS_EAGER: "1" });
  });
});

test("a barrel that copies its re-exports can be automocked, and have a property replaced", async () => {
  const files = {
    "node_modules/copies/package.json": '{ "sideEffects": false }',
    "node_modules/copies/index.js": 'const a = require("./a.js");\nexports.f = a.f;\nexports.n = a.n;',
    "node_modules/copies/a.js": "globalThis.ran = true; exports.f = () => 1; exports.n = 1;",
    "auto.test.js":
      'jest.mock("copies"); test("it", () => expect(jest.isMockFunction(require("copies").f)).toBe(true));',
    "replace.test.js": `const all = require("copies");
      test("it", () => { expect(globalThis.ran).toBeUndefined(); jest.replaceProperty(all, "n", 2); expect([all.n, all.f()]).toEqual([2, 1]); });`,
  };
  await jestProject({ ...files, ...TRANSFORMERS["babel-jest"] }, LATEST).passes(2);
});

test("a test environment, which Jest loads outside its sandbox, puts nothing off", async () => {
  const files = {
    "port.ts": "export const port: number = 80;",
    "index.ts": 'export * from "./port";',
    "environment.ts": `import { TestEnvironment } from "jest-environment-node"; import { port } from "./index";
      export default class extends TestEnvironment { async setup() { await super.setup(); this.global.port = port; } }`,
    "a.test.js": 'test("it", () => expect(port).toBe(80));',
  };
  await jestProject({ ...files, ...BABEL, ...configOf('{ testEnvironment: "./environment.ts" }') }, LATEST).passes(1);
});

test("a type error in a module that was put off fails the test, in every run", async () => {
  const project = jestProject(
    {
      ...TRANSFORMERS["ts-jest, from its preset"],
      ...APP,
      "a.spec.ts": spec('import { use } from "./user";', "expect(use).toBeDefined();"),
    },
    LATEST,
  );
  await project.passes(1, ["a.spec"]);
  project.write({ "heavy.ts": `${APP["heavy.ts"]} const wrong: number = "text";` });
  for (let run = 0; run < 2; run++)
    expect(await project.run(["a.spec"])).toMatchObject({ status: 1, stderr: expect.stringContaining("TS2322") });
});

test("nothing is compiled inside a test, with a cold cache or after an edit", async () => {
  const project = jestProject(
    {
      ...APP,
      ...BABEL,
      ...configOf('{ transform: { "\\\\.ts$": "<rootDir>/telling.cjs" } }'),
      "telling.cjs": `const inner = require("babel-jest").default.createTransformer();
        module.exports = { ...inner, process: (...args) => (process.stdout.write(\`<\${require("path").basename(args[1])}>\`), inner.process(...args)) };`,
      "a.spec.ts": spec('import { use } from "./user";', 'process.stdout.write("<starts>"); use();'),
    },
    LATEST,
  );
  const events = async () => (await project.passes(1, ["a.spec"])).match(/<[\w.]+>/g).join("");
  expect([await events(), await events()]).toEqual(["<user.ts><heavy.ts><a.spec.ts><starts>", "<starts>"]);
  project.write({ "heavy.ts": `${APP["heavy.ts"]} // edited` });
  expect(await events()).toBe("<heavy.ts><starts>");
});

test("a cached importer is planned again when an edit makes the order in a cycle matter", async () => {
  const project = jestProject(
    {
      ...TRANSFORMERS["babel-jest"],
      "main.js":
        'import { make } from "./factory.js"; import { Base } from "./base.js"; export const name = Base.name; export const run = () => make();',
      "factory.js": 'import { Child } from "./child.js"; export const make = () => new Child();',
      "child.js": 'import { Base } from "./base.js"; export class Child extends Base {}',
      "base.js": "export class Base {}",
      "a.test.js": 'import { run } from "./main.js"; test("it", () => expect(run()).toBeDefined());',
    },
    LATEST,
  );
  await project.passes(1);
  project.write({
    "base.js":
      'import { Child } from "./child.js"; export const is = (x) => x instanceof Child; export class Base {} globalThis.early = typeof Child;',
  });
  const plain = await project.run([], { PLAIN: "1" });
  const { stderr, status } = await project.run([], { PHASE_IMPORTS_EXPLAIN: "1" });
  expect([status, plain.status]).toEqual([0, 0]);
  expect(stderr).toMatch(/main\.js:1: ".\/factory.js" stays ordinary: it leads to a cycle/);
});

test("babel-jest gets all the syntax with no plugin in its configuration, and SWC says what it lacks", async () => {
  const files = {
    "add.wasm": ADD_WASM,
    "report.ts": APP["report.ts"],
    "a.test.ts": `import source code from "./add.wasm";
      test("it", async () => {
        const lazy = await import.defer("./report");
        expect([globalThis.ran, lazy.report(), new WebAssembly.Instance(code).exports.add(1, 2)]).toEqual([undefined, "report", 3]);
      });`,
  };
  await jestProject({ ...files, ...BABEL, ...configOf("{ projects: [{}] }", "{}") }, LATEST).passes(1);
  const { stderr } = await jestProject({ ...files, ...TRANSFORMERS["@swc/jest"] }, LATEST).run();
  expect(stderr).toMatch(/a\.test\.ts: its transformer cannot compile a source import.*babel-jest/);
});

test("each import is explained once, though Babel has the plugin too", async () => {
  const files = {
    "babel.config.json": '{ "plugins": ["@phase-imports/transform", "@babel/transform-modules-commonjs"] }',
    "lib.js": "export const x = 1;",
    "page.js": 'import { x } from "./lib.js"; export const read = () => x;',
    "a.test.js": 'import { read } from "./page.js"; test("it", () => expect(read()).toBe(1));',
  };
  const project = jestProject({ ...configOf("{}"), ...files }, LATEST);
  const stderr = await project.passes(1, [], { PHASE_IMPORTS_EXPLAIN: "1" });
  expect(stderr.match(/page\.js:1: .*/g)).toEqual(['page.js:1: "./lib.js" is deferred']);
});

test("a wrong argument gets an error that says what is wanted", async () => {
  const failure = async (args) =>
    (await runNode(["-e", `require("@phase-imports/babel-plugin-transform/jest")(${args})`], { cwd: repositoryRoot }))
      .stderr;
  expect(await failure("")).toContain("takes a Jest configuration");
  expect(await failure("{}, { mode: 1 }")).toContain('has no option "mode"');
  expect(await failure('{}, { barrels: "yes" }')).toContain('"barrels" must be true, or an array');
  expect(await failure('{ preset: "absent" }')).toContain('cannot find the preset "absent"');
});
