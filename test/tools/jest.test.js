// Real runs of Jest 29 and 30. Each project's own tests hold the assertions.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createProject, repositoryRoot, runNode, toolset, writeTree } from "../support/harness/index.js";
import { ADD_WASM } from "../support/programs.js";

const PRESETS = [["@babel/preset-env", { targets: { node: "current" } }]];
const REAL = 'globalThis.realRuns = (globalThis.realRuns ?? 0) + 1; export const name = () => "real";';
const USER = `
  import defer * as lib from "./lib.js";
  export const direct = () => lib.name();
  export const escaped = (key = "name") => [lib][0][key]();
`;

describe.each([
  ["29", toolset("jest-29")],
  ["30", join(repositoryRoot, "node_modules")],
])("Jest %s", (version, tools) => {
  function jestProject(files, { config = {}, esm = false } = {}) {
    const jest = { cacheDirectory: "<rootDir>/../cache", ...config };
    const project = createProject(
      {
        "package.json": JSON.stringify({ name: "app", type: esm ? "module" : "commonjs", jest }),
        "babel.config.json": JSON.stringify({ presets: esm ? [] : PRESETS, plugins: ["@phase-imports/transform"] }),
        "lib.js": REAL,
        "user.js": USER,
        ...files,
      },
      { tools: version === "29" ? tools : undefined },
    );
    // The runtime is outside node_modules here, so Jest compiles it too, by the project's configuration.
    const command = [...(esm ? ["--experimental-vm-modules"] : []), join(tools, "jest/bin/jest.js"), "-i"];
    const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined };
    return { ...project, jest: (...args) => runNode([...command, ...args], { cwd: project.source, env }) };
  }

  async function expectToPass(project, count) {
    const { stderr } = await project.jest();
    expect(stderr).toMatch(new RegExp(`^Tests: +${count} passed, ${count} total`, "m"));
    expect(stderr).not.toContain("FAIL");
    return stderr;
  }

  const withOptions = (options) => ({
    "babel.config.json": JSON.stringify({ presets: PRESETS, plugins: [["@phase-imports/transform", options]] }),
  });

  test("the options leave alone what calls `afterEach` as it loads, and all that leads there", async () => {
    const project = jestProject({
      ...withOptions({ defer: true, barrels: true }),
      "node_modules/screens/index.js": "afterEach(() => {}); exports.render = () => 1;",
      "node_modules/@testing/events/index.js": 'module.exports = require("./hooks.js");',
      "node_modules/@testing/events/hooks.js": "afterAll(() => {}); exports.click = () => 2;",
      "utils.js":
        'import { render } from "screens"; export const show = () => render(); export * from "@testing/events";',
      "a.test.js":
        'import * as utils from "./utils.js"; test("it", () => expect(utils.show() + utils.click()).toBe(3));',
    });
    await expectToPass(project, 1);
  });

  test("with `barrels`, mocks and related tests are as without it, and a cached barrel follows an edit", async () => {
    const spec = (head, body) => `import { page } from "./page.js"; ${head}; test("it", () => ${body});`;
    const project = jestProject({
      ...withOptions({ barrels: true }),
      "ui/index.js": 'export * from "./button.js"; export * from "./chart.js";',
      "ui/button.js": 'export const button = () => "button";',
      "ui/chart.js": 'globalThis.hasChart = true; export const chart = () => "chart";',
      "page.js": 'import { button } from "./ui/index.js"; export const page = () => button();',
      "lazy.test.js": spec("", 'expect([page(), globalThis.hasChart]).toEqual(["button", undefined])'),
      "leaf.test.js": spec(
        'jest.mock("./ui/button.js", () => ({ button: () => "mock" }))',
        'expect(page()).toBe("mock")',
      ),
      "partial.test.js": spec(
        'import * as ui from "./ui/index.js"; jest.mock("./ui/index.js", () => ({ ...jest.requireActual("./ui/index.js"), button: () => "mock" }))',
        'expect([page(), ui.chart()]).toEqual(["mock", "chart"])',
      ),
      "auto.test.js": spec(
        'import { chart } from "./ui/index.js"; jest.mock("./ui/index.js")',
        "expect([page(), jest.isMockFunction(chart)]).toEqual([undefined, true])",
      ),
    });
    await expectToPass(project, 4);
    expect(
      (await project.jest("--findRelatedTests", "ui/chart.js", "--listTests")).stdout.trim().split("\n"),
    ).toHaveLength(4);

    project.write({
      "ui/button.js": "export {};",
      "ui/chart.js": 'export const chart = () => "chart", button = () => "button";',
    });
    const { stderr } = await project.jest("lazy", "partial", "auto");
    expect(stderr).toMatch(/^Tests: +3 passed, 3 total/m);
  });

  test("a workspace package that cannot resolve the runtime is compiled all the same", async () => {
    const outside = mkdtempSync(join(tmpdir(), "workspace-"));
    try {
      writeTree(outside, { "package.json": '{ "name": "ui" }', "index.js": USER, "lib.js": REAL });
      const spec = 'import { direct } from "ui"; test("it", () => expect(direct()).toBe("real"));';
      const project = jestProject({ "a.test.js": spec });
      mkdirSync(join(project.source, "node_modules"));
      symlinkSync(outside, join(project.source, "node_modules/ui"));
      await expectToPass(project, 1);
    } finally {
      rmSync(outside, { recursive: true });
    }
  });

  test("automock mocks the deferred module, and not the runtime", () => {
    const spec = `
      import { ModuleSource } from "@phase-imports/runtime";
      import source code from "./lib.js";
      import { name } from "./lib.js";
      import { direct, escaped } from "./user.js";
      jest.unmock("./user.js");
      test("a", async () => {
        name.mockReturnValue("mocked");
        expect([direct(), escaped(), (await import(code)).name(), code instanceof ModuleSource]).toEqual(["mocked", "mocked", "mocked", true]);
      });
    `;
    return expectToPass(jestProject({ "a.test.js": spec }, { config: { automock: true, resetMocks: true } }), 1);
  });

  test("PHASE_IMPORTS_EAGER=1 runs deferred modules at once, with their mocks", () => {
    const files = {
      "eager.js": 'process.env.PHASE_IMPORTS_EAGER = "1";',
      "a.test.js": `import "./user.js"; test("a", () => expect(globalThis.realRuns).toBe(1));`,
      "b.test.js": `import { direct } from "./user.js"; jest.mock("./lib.js", () => ({ name: () => "mocked" }));
        test("b", () => expect([globalThis.realRuns, direct()]).toEqual([undefined, "mocked"]));`,
    };
    return expectToPass(jestProject(files, { config: { setupFiles: ["./eager.js"] } }), 2);
  });

  test("with the defer option, a cycle through moduleNameMapper works", () => {
    const files = {
      "babel.config.json": JSON.stringify({
        presets: PRESETS,
        plugins: [["@phase-imports/transform", { defer: true }]],
      }),
      "a.js": 'import { b } from "~/b.js"; export function name() { return "a"; } export const a = (() => b)();',
      "b.js": 'import { name } from "~/a.js"; export const b = (() => `b after ${name()}`)();',
      "a.test.js": 'import { a } from "~/a.js"; test("a", () => expect(a).toBe("b after a"));',
    };
    return expectToPass(jestProject(files, { config: { moduleNameMapper: { "^~/(.*)": "<rootDir>/$1" } } }), 1);
  });

  test("mocks behave as with an ordinary import", () => {
    const files = {
      "calls.test.js": `
        import { all } from "./user.js";
        jest.mock("./user.js", () => ({
          all: async (name, options) => [
            await import.defer("./lib.js"), await import(name), await import(name, options),
            await import(await import.source("./lib.js")), await import(name, { with: { type: "any" } }),
          ],
        }));
        test("any import call in a factory", async () => {
          expect((await all("./lib.js", {})).map((ns) => ns.name()).join()).toBe("real,real,real,real,real");
        });
      `,
      "reads.test.js": `
        import defer * as mockLib from "./lib.js";
        import source mockCode from "./add.wasm";
        import { name, copy, code } from "./user.js";
        jest.unmock("./lib.js").mock("./user.js", () => ({ name: mockLib.name, copy: { ...mockLib }, code: mockCode }));
        test("a factory reads phase imports", () => {
          expect([name(), copy.name(), code instanceof WebAssembly.Module]).toEqual(["real", "real", true]);
        });
      `,
      "add.wasm": ADD_WASM,
      "proxy.test.js": `
        import { direct, escaped } from "./user.js";
        jest.mock("./lib.js", () => new Proxy({ __esModule: true }, { get: (target, key) => target[key] ?? (() => key) }));
        test("a Proxy", () => expect([direct(), escaped("other")]).toEqual(["name", "other"]));
      `,
      "later.test.js": `
        import { escaped } from "./user.js";
        jest.mock("./lib.js", () => ({ __esModule: true, name: () => 1 }));
        test("a member that is added later", () => {
          escaped();
          require("./lib.js").added = () => 2;
          expect(escaped("added")).toBe(2);
        });
      `,
      "again.test.js": `
        test("each mock in turn", () => {
          const seen = ["one", undefined, "two"].map((value) => {
            jest.resetModules();
            if (value) jest.doMock("./lib.js", () => ({ name: () => value }));
            else jest.dontMock("./lib.js");
            return require("./user.js").escaped();
          });
          expect(seen).toEqual(["one", "real", "two"]);
        });
      `,
      "big.json": "{}",
      "stub.js": "module.exports = { stub: true };",
      "mapped.test.js": `
        import defer * as data from "./big.json" with { type: "json" };
        test("JSON mapped to a stub", async () => {
          expect([data.default.stub, (await import.defer("./big.json", { with: { type: "json" } })).stub]).toEqual([true, true]);
        });
      `,
    };
    const config = { moduleNameMapper: { "big\\.json$": "<rootDir>/stub.js" }, transformIgnorePatterns: [] };
    return expectToPass(jestProject(files, { config }), 6);
  });

  test("a cycle is an error only while it is there, whatever the cache holds", async () => {
    const spec = 'import { name } from "./app.js"; test("a", () => expect(name).toBe("real"));';
    const project = jestProject({
      "app.js": 'import defer * as lib from "./lib.js"; export const name = lib.name();',
      "lib.js": `import "./app.js"; ${REAL}`,
      "real.test.js": spec,
      "mocked.test.js": `${spec} jest.mock("./lib.js", () => ({ name: () => "real" }));`,
    });
    const { stderr } = await project.jest();
    expect(stderr).toMatch(/FAIL .*real\.test\.js[^]*"\.\/lib\.js" in app\/app\.js is not ready/);
    expect(stderr).toMatch(/PASS .*mocked\.test\.js/);
    project.write({ "lib.js": REAL });
    await expectToPass(project, 2);
  });

  test("its ES module mode has every form, with mocks, and warns once", async () => {
    const files = {
      "add.wasm": ADD_WASM,
      "data.json": "1",
      "other.js": REAL,
      "forms.test.js": `
        import defer * as lib from "./lib.js";
        import defer * as data from "./data.json" with { type: "json" };
        import source code from "./lib.js";
        import source add from "./add.wasm";
        test("forms", async () => {
          expect([lib.name(), data.default, new WebAssembly.Instance(add).exports.add(1, 2)]).toEqual(["real", 1, 3]);
          expect([(await import.defer("./lib.js")) === lib, (await import.source("./lib.js")) === code]).toEqual([true, true]);
          expect([(await import(code)).name, globalThis.realRuns]).toEqual([lib.name, 1]);
        });
      `,
      "mocks.test.js": `
        import { jest } from "@jest/globals";
        jest.unstable_mockModule("./lib.js", () => ({ name: () => "mocked" }));
        test("mocks", async () => {
          const loaded = [await import.defer("./lib.js"), await import(await import.source("./lib.js"))];
          expect([(await import("./user.js")).escaped(), ...loaded.map(({ name }) => name())]).toEqual(["mocked", "mocked", "mocked"]);
        });
      `,
    };
    const output = await expectToPass(jestProject(files, { esm: true }), 2);
    expect(output.match(/PhaseImportsWarning/g)).toHaveLength(1);
    expect(output).toContain('"./lib.js" is evaluated at start-up: Jest cannot');
  });

  test("Jest reports a first use after teardown", async () => {
    const spec = `
      import { direct } from "./user.js";
      test("a", () => void process.getBuiltinModule("timers").setTimeout(() => { try { direct(); } catch {} }, 200));
    `;
    const { stderr } = await jestProject({ "a.test.js": spec }).jest();
    expect(stderr).toMatch(/after the Jest environment has been torn down/);
  });

  test("--findRelatedTests follows import.defer() with the extractor in the docs", async () => {
    const docs = readFileSync(join(repositoryRoot, "docs/tools/jest.md"), "utf8");
    const files = {
      "phase-dependencies.cjs": /```js\n(\/\/ phase-dependencies\.cjs[^]*?)```/.exec(docs)[1],
      "call.test.js": 'test("a", () => import.defer("./lib.js"));',
      "declaration.test.js": 'import "./user.js";',
      "unrelated.test.js": "",
    };
    const project = jestProject(files, { config: { dependencyExtractor: "./phase-dependencies.cjs" } });
    const { stdout } = await project.jest("--listTests", "--findRelatedTests", "lib.js");
    expect(stdout.match(/\w+(?=\.test\.js)/g).sort()).toEqual(["call", "declaration"]);
  });
});
