// What the Vite plugin and the runtime take for granted in Vitest. The run has a probe in that plugin's place.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createProject, nodeBinary, runNode, toolset } from "../../support/harness/index.js";

const tools = toolset("vite");

/** The module "seen" tells a test what a plugin sees. The last hook gives each test file its own text. */
const CONFIG = `
  const probe = {
    name: "probe",
    enforce: "pre",
    config: () => ({ define: { IN_CONFIG_HOOK: JSON.stringify(process.env.VITEST !== undefined) } }),
    resolveId: (id) => (id === "seen" ? "\\0seen" : null),
    load(id) {
      if (id !== "\\0seen") return null;
      const { config } = this.environment;
      const { inline } = this.environment.getTopLevelConfig().test.server.deps;
      const seen = { usesRunner: !config.isBundled && config.dev.moduleRunnerTransform, inline: inline.filter((each) => typeof each === "string") };
      return "export default " + JSON.stringify(seen);
    },
    transform: {
      order: "post",
      handler: (code, id) => (id.endsWith(".test.js") ? code + "\\nfunction ownText() { return " + JSON.stringify(code) + "; }" : null),
    },
  };
  export default { plugins: [probe], test: { maxWorkers: 1, setupFiles: "./setup.js", server: { deps: { inline: ["inlined"] } } } };
`;

const packageOf = (name) => ({
  [`node_modules/${name}/package.json`]: `{ "name": "${name}", "type": "module", "main": "index.js" }`,
  [`node_modules/${name}/index.js`]: 'export const isInRunner = typeof __vite_ssr_exports__ === "object";',
});
const spec = (head, facts) => `${head}
  import { test, vi } from "vitest";
  test("facts", async ({ task }) => void Object.assign(task.meta, ${facts}));`;

const FILES = {
  "vitest.config.js": CONFIG,
  ...packageOf("inlined"),
  ...packageOf("external"),
  "setup.js": "Object.setPrototypeOf(__vite_ssr_exports__, { get then() { globalThis.hasReadThen = true; } });",
  "own.js": "export const own = __vite_ssr_exports__;",
  "late.js": `
    export let send;
    Object.defineProperty(__vite_ssr_exports__, "send", { get: () => (send ??= () => "real") });`,
  "node.test.js": spec(
    `import seen from "seen"; import * as namespace from "./own.js"; import * as inlined from "inlined"; import * as external from "external";`,
    `{
      ...seen,
      inConfigHook: IN_CONFIG_HOOK,
      marks: ["__vitest_worker__" in globalThis, "env" in import.meta],
      isOwn: namespace.own === namespace,
      isInRunner: [inlined.isInRunner, external.isInRunner],
      hasReadThen: globalThis.hasReadThen,
      isReset: (vi.resetModules(), (await import("seen")).default !== seen),
    }`,
  ),
  "mock.test.js": spec(
    'import { send } from "./late.js"; vi.mock("./late.js");',
    "{ isMocked: vi.isMockFunction(send), mockingText: ownText() }",
  ),
  "dom.test.js": spec(
    '// @vitest-environment happy-dom\nimport seen from "seen";',
    "{ inDOM: [typeof document, seen.usesRunner] }",
  ),
};

let facts;
beforeAll(async () => {
  const { source } = createProject(FILES, { tools });
  const args = [
    join(tools, "vitest/vitest.mjs"),
    "run",
    "--reporter=default",
    "--reporter=json",
    "--outputFile=report.json",
  ];
  const { stdout, stderr, status } = await runNode(args, {
    cwd: source,
    node: nodeBinary(24),
    env: { ...process.env, JEST_WORKER_ID: undefined },
  });
  if (status !== 0) throw new Error(stdout + stderr);
  const { testResults } = JSON.parse(readFileSync(join(source, "report.json"), "utf8"));
  facts = Object.assign({}, ...testResults.map(({ assertionResults: [{ meta }] }) => meta));
});

test("tools/vite/ids.ts: VITEST is set by the time of the config hook", () => expect(facts.inConfigHook).toBe(true));

test("tools/vite/ids.ts: the configuration says that the module runner is used, with a DOM too", () => {
  expect([facts.usesRunner, facts.inDOM]).toEqual([true, ["object", true]]);
});

test("tools/vite/ids.ts: __vite_ssr_exports__ is the namespace that importers get", () => {
  expect(facts.isOwn).toBe(true);
});

test("tools/vite/ids.ts: resetModules reaches a module that a plugin serves", () => expect(facts.isReset).toBe(true));

test("tools/vite/serve.ts: a plugin can read which packages are inlined, and the rest are left to Node", () => {
  expect(facts.inline).toContain("inlined");
  expect(facts.isInRunner).toEqual([true, false]);
});

test("tools/vite/lazy-text.ts: by the last hook, the imports of a file with mocks are import() calls", () => {
  expect(facts.mockingText).toMatch(/await .*import\("\/late\.js"\)/);
});

test("hosts/vite.ts: automocking reads a module's getters", () => expect(facts.isMocked).toBe(true));

test("hosts/vite.ts: loading a set-up file reads its namespace's `then`", () => expect(facts.hasReadThen).toBe(true));

test("hosts/node/phase-imports.ts: a test has the global __vitest_worker__, and import.meta.env", () => {
  expect(facts.marks).toEqual([true, true]);
});
