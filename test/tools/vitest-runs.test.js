// Vitest run after run, with its disk cache, and in its browser mode.
import { join } from "node:path";
import { executablePath, FLAGS } from "../support/browser/chromium.js";
import { nodeBinary, runNode, toolset } from "../support/harness/index.js";
import { createInstalledProject } from "../support/tools/installed.js";

const IMPORT_PLUGIN = 'import phaseImports from "@phase-imports/babel-plugin-transform/vite";';
const TEST = 'import { expect, test, vi } from "vitest";';

function suite(files, tools = toolset("vite")) {
  const project = createInstalledProject(files, tools);
  const env = { ...process.env, NO_COLOR: "1", JEST_WORKER_ID: undefined };
  async function run() {
    const options = { cwd: project.source, node: nodeBinary(24), env };
    const { status, stdout, stderr } = await runNode([join(tools, "vitest/vitest.mjs"), "run"], options);
    if (status !== 0) throw new Error(stdout + stderr);
    return stdout + stderr;
  }
  return { ...project, run };
}

describe.each(["vite", "lowest"])("with the disk cache, in the tools %s", (name) => {
  const config = (options = "") => `${IMPORT_PLUGIN}
    const count = { name: "count", transform: (_, id) => void (id.endsWith("cart.js") && console.log("TRANSFORMED")) };
    class ByName { shard(files) { return files; } sort(files) { return files.sort((a, b) => a.moduleId.localeCompare(b.moduleId)); } }
    export default { plugins: [phaseImports(${options}), count], test: { fsModuleCache: true, maxWorkers: 1, sequence: { sequencer: ByName } } };`;
  const shop = (phase) => `import ${phase} * as cart from "./cart.js"; export const count = () => cart.size;`;
  const FILES = {
    "price.js": "globalThis.ran = true;",
    "cart.js": 'import "./price.js"; export const size = 1;',
    "shop.js": shop(""),
    "a.test.js": `${TEST} import { size } from "./cart.js"; test("a", () => expect([size, globalThis.ran]).toEqual([1, true]));`,
    "b.test.js": `${TEST} import { count as imported } from "./shop.js"; const count = imported;
      test("b", () => { console.log(globalThis.ran ? "EAGER" : "LAZY"); expect([count(), globalThis.ran]).toEqual([1, true]); });`,
  };
  const outcomeOf = (log) => /EAGER|LAZY/.exec(log)[0];

  test("each run defers what the source says, whatever the runs before it did", async () => {
    const { run, write } = suite({ ...FILES, "vitest.config.js": config() }, toolset(name));
    expect(await run()).toContain("TRANSFORMED");
    // With no phase syntax, the cache is of use.
    expect(await run()).not.toContain("TRANSFORMED");
    const outcomes = [];
    for (const phase of ["defer", "defer", "defer", "", "defer"]) {
      write({ "shop.js": shop(phase) });
      outcomes.push(outcomeOf(await run()));
    }
    expect(outcomes).toEqual(["LAZY", "LAZY", "LAZY", "EAGER", "LAZY"]);
  });

  test("the option defers in each run, until another file makes a cycle", async () => {
    const { run, write } = suite({ ...FILES, "vitest.config.js": config("{ defer: true }") }, toolset(name));
    expect([await run(), await run(), await run()].map(outcomeOf)).toEqual(["LAZY", "LAZY", "LAZY"]);
    write({ "cart.js": `import "./shop.js"; ${FILES["cart.js"]}` });
    expect(outcomeOf(await run())).toBe("EAGER");
  });
});

test("a hashbang may end in CRLF, or be all that a file has", async () => {
  const { run } = suite({
    "vitest.config.js": `${IMPORT_PLUGIN} export default { plugins: [phaseImports()] };`,
    "bare.js": "#!/usr/bin/env node",
    "tool.js": '#!/usr/bin/env node\r\nimport "./bare.js";\r\nglobalThis.ran = true;\r\nexport const version = 1;\r\n',
    "a.test.js": `${TEST} import defer * as tool from "./tool.js";
      test("a", () => expect([globalThis.ran, tool.version]).toEqual([undefined, 1]));`,
  });
  expect(await run()).toContain("1 passed");
});

test("in the browser mode, each kind of mock applies to a deferred package and to a deferred file", async () => {
  const launchOptions = JSON.stringify({ executablePath: executablePath(), args: FLAGS });
  const mailer = (name) =>
    `(globalThis.ran ??= []).push("${name}"); export const from = "me"; export const send = () => "real";`;
  const spec = (mock, body) => `${TEST} import { sent, senders } from "./shop.js";
    ${["mailer", "./post.js"].map((name) => (mock === undefined ? "" : `vi.mock("${name}"${mock});`)).join("")}
    test("it", () => { ${body} });`;
  const { run } = suite({
    "vitest.config.js": `${IMPORT_PLUGIN} import { playwright } from "@vitest/browser-playwright";
      export default {
        plugins: [phaseImports()],
        optimizeDeps: { include: ["mailer"] },
        test: { api: { host: "127.0.0.1" }, fileParallelism: false, browser: { enabled: true, headless: true, screenshotFailures: false,
          provider: playwright({ launchOptions: ${launchOptions} }), instances: [{ browser: "chromium" }] } },
      };`,
    "node_modules/mailer/package.json": '{ "name": "mailer", "type": "module", "exports": "./index.js" }',
    "node_modules/mailer/index.js": mailer("package"),
    "post.js": mailer("file"),
    "shop.js": `import defer * as mailer from "mailer"; import defer * as post from "./post.js";
      export const sent = () => [mailer.send(), post.send()]; export const senders = () => [mailer.from, post.from];`,
    // As the largest file, it is run first.
    "ordinary.test.js": `${TEST} import "mailer"; import "./post.js"; test("it", () => expect(ran).toHaveLength(2)); ${"/**/".repeat(200)}`,
    "lazy.test.js": spec(undefined, 'expect([globalThis.ran, sent()]).toEqual([undefined, ["real", "real"]]);'),
    "factory.test.js": spec(', () => ({ send: () => "mock" })', 'expect(sent()).toEqual(["mock", "mock"]);'),
    "original.test.js": spec(
      ', async (original) => ({ ...(await original()), send: () => "part" })',
      'expect([...sent(), ...senders()]).toEqual(["part", "part", "me", "me"]);',
    ),
    "automock.test.js": spec("", 'expect([...sent(), ...senders()]).toEqual([undefined, undefined, "me", "me"]);'),
  });
  const log = await run();
  expect(log).toMatch(/Tests +5 passed \(5\)/);
  expect(log).not.toMatch(/reloaded|Warning/);
});
