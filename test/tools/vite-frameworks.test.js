// What frameworks do around Vite: they share plugins, serve virtual modules, and bundle a server again.
import { join } from "node:path";
import {
  build,
  buildAndRun,
  createProject,
  createViteServer,
  NO_PORT,
  repositoryRoot,
  runNode,
  writeTree,
} from "../support/harness/index.js";
import { lines, printed } from "../support/programs.js";

const WITH_OPTION = { babel: { plugin: { defer: true } } };
const loud = (name, code) => `console.log("${name}"); ${code}`;
const packageOf = (name, code) => ({
  [`node_modules/${name}/package.json`]: '{ "type": "module", "main": "index.js" }',
  [`node_modules/${name}/index.js`]: code,
});

async function withServer(files, options, use) {
  const { server, warnings } = await createViteServer(createProject(files).source, { watch: null, ...options });
  try {
    return await use(server, warnings);
  } finally {
    await server.close();
  }
}

describe("with the option", () => {
  const files = {
    "main.js": 'import { x } from "./lib.js"; export const read = () => x;',
    "lib.js": "export const x = 1;",
  };

  test("the configuration keeps its order, and a later plugin sees the imports as they were written", async () => {
    let seen;
    const late = {
      name: "late",
      enforce: "post",
      transform: (code, id) => void (id.endsWith("main.js") && (seen = code)),
    };
    await withServer(files, { plugin: { defer: true }, vite: { ...NO_PORT, plugins: [late] } }, async (server) => {
      expect((await server.environments.client.transformRequest("/main.js")).code).toContain(".phase-deferred-");
      const names = server.config.plugins.map(({ name }) => name);
      expect(names.indexOf("phase-imports:rewrite")).toBeLessThan(names.indexOf("late"));
    });
    expect(seen).toBe(files["main.js"]);
  });

  test.each(["/@made", "/made.js", "\0made"])("the virtual module %j is left as it is", async (id) => {
    const virtual = {
      name: "virtual",
      enforce: "pre",
      resolveId: (specifier) => (["made", id].includes(specifier) ? id : null),
      load: (each) => (each === id ? 'import { x } from "/lib.js"; export const read = () => x;' : null),
    };
    await withServer(files, { plugin: { defer: true }, vite: { ...NO_PORT, plugins: [virtual] } }, async (server) => {
      expect((await server.environments.client.transformRequest("made")).code).not.toContain(".phase-");
    });
  });
});

test("in development a virtual module can defer, and one that is deferred gets a warning", async () => {
  const texts = {
    "\0outer":
      'import defer * as lib from "/lib.js"; import defer * as inner from "inner"; export const read = () => lib.x + inner.y;',
    "\0inner": "export const y = 2;",
  };
  const virtual = {
    name: "virtual",
    resolveId: (id) => (texts[`\0${id}`] ? `\0${id}` : null),
    load: (id) => texts[id],
  };
  const files = {
    "log.js": "export const log = [];",
    "lib.js": 'import { log } from "./log.js"; log.push("lib"); export const x = 1;',
    "main.js":
      'import { log } from "./log.js"; import { read } from "outer"; export default [log.length, read(), log.length];',
  };
  await withServer(files, { vite: { ...NO_PORT, plugins: [virtual] } }, async ({ environments }, warnings) => {
    expect([...(await environments.ssr.runner.import("/main.js")).default]).toEqual([0, 3, 1]);
    expect(warnings).toEqual([expect.stringMatching(/"inner".*at start-up.*virtual module/)]);
  });
});

describe("a server's build", () => {
  const external = { build: { rolldownOptions: { external: ["outside"] } } };
  const OUTSIDE = packageOf("outside", loud("outside", "export const x = 1;"));

  test("runs a deferred external at once, says so once, and can be bundled again", async () => {
    const built = await build(
      createProject({
        "main.js": `import defer * as outside from "outside"; import defer * as os from "node:os"; import { read } from "./other.js";
          console.log("main"); console.log(outside.x + read(), typeof os.EOL);`,
        "other.js": 'import defer * as outside from "outside"; export const read = () => outside.x;',
      }),
      "vite",
      { vite: external },
    );
    expect(built.warnings).toEqual([expect.stringMatching(/"outside".*at start-up.*ssr\.noExternal/)]);
    writeTree(built.directory, OUTSIDE);
    const again = createProject({}).source;
    await runNode([join(repositoryRoot, "test/support/browser/bundle.js"), "rollup", "node", built.directory, again]);
    expect((await runNode([join(again, "main.js")])).stdout).toBe(lines("outside", "main", "2 string"));
  });

  test("under the option, still defers what leads to no external, and does not warn", async () => {
    const built = await build(
      createProject({
        "main.js":
          'import { x } from "./user.js"; import { y } from "./lib.js"; console.log("main"); (() => console.log(x + y))();',
        "user.js": 'export { x } from "outside";',
        "lib.js": loud("lib", 'import "node:os"; export const y = 2;'),
      }),
      "vite",
      { ...WITH_OPTION, vite: external },
    );
    writeTree(built.directory, OUTSIDE);
    expect([(await runNode([built.main])).stdout, built.warnings]).toEqual([lines("outside", "main", "lib", 3), []]);
  });
});

test("Rolldown's warning that it cannot defer is shown only for what the user has written", async () => {
  const vite = { build: { rolldownOptions: { output: { preserveModules: true, entryFileNames: "[name].js" } } } };
  const built = (phase, options) =>
    buildAndRun(
      createProject({
        "main.js": `import ${phase} * as lib from "./lib.cjs"; (() => console.log(lib.x))();`,
        "lib.cjs": "exports.x = 1;",
      }),
      "vite",
      { ...options, vite },
    );
  expect(await built("", WITH_OPTION)).toMatchObject({ stdout: lines(1), warnings: [] });
  expect((await built("defer")).warnings.join()).toContain("`import defer` is currently lowered");
});

test("the option keeps CommonJS exports that come late or from a Proxy", async () => {
  const files = {
    "late.cjs": 'exports.open = () => { exports.connection = "late"; };',
    "proxy.cjs": 'module.exports = new Proxy({}, { get: (_, key) => (key === "made" ? "up" : undefined) });',
    "again.js": 'export { connection as again } from "./late.cjs";',
    "main.js": `import { open, connection } from "./late.cjs"; import { made } from "./proxy.cjs"; import { again } from "./again.js";
      (() => { open(); console.log(connection, made, again); })();`,
  };
  expect(await printed(files, "vite")).toBe(lines("late up late"));
  expect(await printed(files, "vite", WITH_OPTION)).toBe(lines("late up late"));
});

test("a source of JavaScript does not stop the scan for dependencies, which goes on under it", async () => {
  const files = {
    ...packageOf("one", "export {};"),
    ...packageOf("two", "export {};"),
    "index.html": '<script type="module" src="/main.ts"></script>',
    "main.ts":
      'import source task from "./task.js"; import "./both.js"; import source both from "./both.js"; console.log(task, both);',
    "both.js": 'import "one";',
    "task.js": 'import "two";',
  };
  await withServer(files, { vite: { optimizeDeps: { holdUntilCrawlEnd: false } } }, async (server) => {
    await server.listen();
    const { depsOptimizer } = server.environments.client;
    await depsOptimizer.scanProcessing;
    // Closing the server does not wait for the bundler, which fails once the project is removed.
    await Promise.all(Object.values(depsOptimizer.metadata.discovered).map(({ processing }) => processing));
    expect(Object.keys(depsOptimizer.metadata.optimized).sort()).toEqual(["one", "two"]);
  });
});
