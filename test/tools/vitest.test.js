import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileTree, createProject, nodeBinary, runNode, toolset } from "../support/harness/index.js";
import { ADD_WASM } from "../support/programs.js";
import { createInstalledProject } from "../support/tools/installed.js";

const tools = toolset("vite");

async function vitest(files, test = {}, plugins = "phaseImports()") {
  const config = `import phaseImports from "@phase-imports/babel-plugin-transform/vite"; export default { plugins: [${plugins}], test: ${JSON.stringify({ maxWorkers: 1, ...test })} };`;
  const { source } = createInstalledProject({ "vitest.config.js": config, ...files }, tools);
  const env = { ...process.env, NO_COLOR: "1", JEST_WORKER_ID: undefined };
  const { status, stdout, stderr } = await runNode([join(tools, "vitest/vitest.mjs"), "run"], {
    cwd: source,
    node: nodeBinary(24),
    env,
  });
  return { status, log: stdout + stderr, source };
}

const APP = {
  "log.ts": "export const log: string[] = [];",
  "effect.ts": 'import { log } from "./log"; log.push("effect");',
  "mailer.ts":
    'import "./effect"; import { log } from "./log"; log.push("mailer"); export const send = (): string => "real"; export const from = "me";',
  "add.wasm": ADD_WASM,
  "shop.ts": `
    import defer * as mailer from "./mailer";
    import source code from "./add.wasm";
    export function notify(): string { return mailer.send(); }
    export const sender = () => mailer.from;
    export const escaped = mailer;
    export const { add } = new WebAssembly.Instance(code).exports;
  `,
};
const spec = (head, body) => `
  import { expect, test, vi } from "vitest";
  import { log } from "./log";
  import * as shop from "./shop";
  ${head}
  test("it", async () => { ${body} });
`;

test("a deferred module is lazy, is one instance, and takes every kind of mock", async () => {
  const { status, log } = await vitest({
    ...APP,
    "lazy.test.ts": spec(
      "",
      'expect(log).toEqual([]); expect([shop.notify(), shop.add(1, 2)]).toEqual(["real", 3]); expect(log).toEqual(["effect", "mailer"]);',
    ),
    "eager.test.ts": spec(
      'import "./mailer";',
      'expect(log).toEqual(["effect", "mailer"]); shop.notify(); expect(log).toHaveLength(2);',
    ),
    "call.test.ts": spec(
      "",
      'await import("./effect"); expect(log).toEqual(["effect"]); expect(await import.defer("./mailer")).toBe(shop.escaped); expect(log).toHaveLength(1);',
    ),
    "factory.test.ts": spec(
      'vi.mock("./mailer", () => ({ send: () => "mock" }));',
      'expect([shop.notify(), log]).toEqual(["mock", []]);',
    ),
    "typed.test.ts": spec(
      'vi.mock(import("./mailer"), () => ({ send: () => "typed" }));',
      'expect(shop.notify()).toBe("typed");',
    ),
    "automock.test.ts": spec(
      'import { send } from "./mailer"; vi.mock("./mailer");',
      'vi.mocked(send).mockReturnValue("auto"); expect(shop.notify()).toBe("auto");',
    ),
    "original.test.ts": spec(
      'vi.mock("./mailer", async (importOriginal) => ({ ...(await importOriginal()), send: () => "part" }));',
      'expect([shop.notify(), shop.sender()]).toEqual(["part", "me"]);',
    ),
    "spy.test.ts": spec(
      'import * as mailer from "./mailer";',
      'shop.notify(); vi.spyOn(mailer, "send").mockReturnValue("spy"); expect(shop.notify()).toBe("spy");',
    ),
    "reset.test.ts": spec(
      "",
      'shop.notify(); vi.resetModules(); vi.doMock("./mailer", () => ({ send: () => "later" })); expect((await import("./shop")).escaped.send()).toBe("later");',
    ),
    "own.test.ts": spec(
      'import defer * as mailer from "./mailer"; vi.mock("./effect", () => ({}));',
      'expect(log).toEqual([]); mailer.send(); expect(log).toEqual(["mailer"]);',
    ),
  });
  expect(log).toMatch(/Tests +10 passed \(10\)/);
  expect([status, log.includes("Warning")]).toEqual([0, false]);
});

test.each(["jsdom", "happy-dom"])("in %s, imports are deferred and Wasm is read from the disk", async (environment) => {
  const body = `
    expect([typeof document, log, shop.add(1, 2)]).toEqual(["object", [], 3]);
    expect([shop.notify(), log]).toEqual(["real", ["effect", "mailer"]]);
  `;
  const { status, log } = await vitest({ ...APP, "a.test.ts": spec("", body) }, { environment });
  expect({ status, log }).toEqual({ status: 0, log: expect.stringContaining("1 passed") });
});

test("a set-up file runs, though a deferred module imports it too", async () => {
  const files = { ...APP, "a.test.ts": spec("", 'expect(log).toEqual(["effect"]);') };
  files["b.test.ts"] = files["a.test.ts"];
  const { status, log } = await vitest(files, { setupFiles: ["./effect.ts"] });
  expect({ status, log }).toEqual({ status: 0, log: expect.stringContaining("2 passed") });
});

test("coverage is what it is without deferring", async () => {
  async function coverageWith(phase) {
    const files = {
      "main.js": `import ${phase} * as lib from "./lib.js";\nexport const read = () => lib.pick(true);\n`,
      "lib.js": `
        const one = 1, two = 2;
        export class Box {}
        export function pick(first) {
          if (first) return one;
          return two;
        }
        export default () => Box;
      `,
      "a.test.js":
        'import { test, expect } from "vitest"; import { read } from "./main.js"; test("it", () => expect(read()).toBe(1));',
    };
    const { source } = await vitest(files, { coverage: { enabled: true, reporter: ["json-summary"] } });
    return JSON.parse(readFileSync(join(source, "coverage/coverage-summary.json"), "utf8")).total;
  }
  const ordinary = await coverageWith("");
  expect(ordinary.functions).toMatchObject({ total: 3, covered: 2 });
  expect(await coverageWith("defer")).toEqual(ordinary);
});

test("tsdown is told that the plugin is for Vite", async () => {
  const config =
    'import phaseImports from "@phase-imports/babel-plugin-transform/vite"; export default { entry: "main.js", plugins: [phaseImports()] };';
  const { source: cwd } = createInstalledProject({ "tsdown.config.js": config, "main.js": "export {};" }, tools);
  const { status, stdout, stderr } = await runNode([join(tools, "tsdown/dist/run.mjs")], { cwd, node: nodeBinary(24) });
  expect(status).toBe(1);
  expect(stdout + stderr).toContain("is for Vite, and not for Rolldown or tsdown alone");
});

describe("a package", () => {
  const files = (isLazy) => ({
    "node_modules/loud/package.json": '{ "name": "loud", "type": "module", "main": "index.js" }',
    "node_modules/loud/index.js": "globalThis.loud = true; export const x = 1;",
    ...Object.fromEntries(
      ["a", "b"].map((name) => [
        `${name}.test.js`,
        `
      import { expect, test } from "vitest";
      import defer * as loud from "loud";
      import defer * as os from "node:os";
      test("it", () => expect([!globalThis.loud, loud.x, typeof os.EOL]).toEqual([${isLazy}, 1, "string"]));
    `,
      ]),
    ),
  });

  test("that Vitest leaves to Node gets one warning", async () => {
    const { status, log } = await vitest(files(false));
    expect([status, log.match(/PhaseImportsWarning.*/g)]).toEqual([
      0,
      [expect.stringMatching(/"loud".*server\.deps\.inline/)],
    ]);
  });

  test("that is inlined is deferred", async () => {
    const { status, log } = await vitest(files(true), { server: { deps: { inline: ["loud"] } } });
    expect([status, log.includes("Warning")]).toEqual([0, false]);
  });
});

test("Node's output, run by Vitest, warns of the second instance", async () => {
  const project = createProject({
    "main.js": 'import defer * as lib from "./lib.js"; lib.x;',
    "lib.js": "export const x = 1;",
  });
  const test = 'import { test } from "vitest"; import "./main.js"; test("it", () => {});';
  const { log } = await vitest({ ...compileTree(project, "out").compiled, "a.test.js": test }, {}, "");
  expect(log).toMatch(/PhaseImportsWarning.*second instance.*transform\/vite/);
});

describe("Vite 6", () => {
  async function build(plugins) {
    const older = toolset("vite-6");
    const config = `
      import react from "@vitejs/plugin-react";
      import phaseImports from "@phase-imports/babel-plugin-transform/vite";
      export default { plugins: [${plugins}], build: { rollupOptions: { input: "main.jsx" } } };
    `;
    const { source } = createProject(
      { "vite.config.js": config, "main.jsx": 'import defer * as a from "./a.js"; a.x;', "a.js": "" },
      { tools: older },
    );
    return (await runNode([join(older, "vite/bin/vite.js"), "build"], { cwd: source })).stderr;
  }

  test("is told which version the plugin needs", async () => {
    expect(await build("phaseImports()")).toContain("needs Vite 8.4.2 or later");
  });

  test("with the Babel plugin in plugin-react's options is told of the Vite plugin", async () => {
    expect(await build('react({ babel: { plugins: ["@phase-imports/transform"] } })')).toMatch(
      /Vite cannot follow.*transform\/vite.*exact/,
    );
  });
});
