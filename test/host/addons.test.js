// Node 22 cannot link a native addon synchronously, so what imports one cannot be deferred there.
import { readFileSync } from "node:fs";
import { build, buildAndRun, createProject, repositoryRoot, runNode, writeTree } from "../support/harness/index.js";
import { lines, NODES } from "../support/programs.js";

const FILES = {
  "glue.js": 'import addon from "./addon.node"; export const kind = typeof addon;',
  "above.js": 'export { kind } from "./glue.js";',
  "other.js": "export const other = 1;",
  "index.js": 'export * from "./glue.js"; export * from "./other.js";',
  "node_modules/native/package.json": '{ "name": "native", "type": "module", "exports": "./index.js" }',
  "node_modules/native/index.js": 'import addon from "bare"; export const kind = typeof addon;',
  "node_modules/bare/package.json": '{ "name": "bare", "main": "addon.node" }',
};

/** Any addon will do, and Rolldown has one for this platform. */
async function readAddon() {
  const find = 'process.report.getReport().sharedObjects.find((file) => file.endsWith(".node"))';
  const { stdout } = await runNode(["-e", `import("rolldown").then(() => console.log(${find}))`], {
    cwd: repositoryRoot,
  });
  return readFileSync(stdout.trim());
}

let project;
beforeAll(async () => {
  const addon = await readAddon();
  project = createProject({ ...FILES, "addon.node": addon, "node_modules/bare/addon.node": addon });
});

const written = (specifier) => `import defer * as ns from "${specifier}"; console.log(ns.kind ?? typeof ns.default);`;
const ordinary = (specifier) => `import { kind } from "${specifier}"; (() => console.log(kind))();`;
const called = (specifier) => `console.log((await import.defer(${specifier})).kind);`;

const PROGRAMS = [
  [written("./above.js")],
  [written("./addon.node")],
  [written("native")],
  [written("./index.js"), { barrels: true }],
  [ordinary("./above.js"), { defer: true }],
  [ordinary("native"), { defer: true }],
  ['import addon from "bare"; (() => console.log(typeof addon))();', { defer: true }],
  [ordinary("./index.js"), { barrels: true }],
  [called('"./above.js"')],
  [called('String("./above.js")')],
  [called('String("native")')],
];

const nodeFlags = ["--experimental-addon-modules"];
const majorOf = (version) => parseInt(version.replace("v", ""));

for (const [version, node] of NODES.filter(([each]) => majorOf(each) >= 22)) {
  describe.each(["esm", "exact"])(`on Node ${version} as %s`, (output) => {
    test.each(PROGRAMS.map(([main, plugin]) => [main, plugin]))("%s works with %j", async (main, plugin) => {
      project.write({ "main.js": main });
      const result = await buildAndRun(project, output, { node, nodeFlags, babel: { plugin } });
      expect(result).toMatchObject({ stdout: lines("object"), status: 0 });
      expect(result.stderr).not.toContain("scheme");
    });
  });

  if (majorOf(version) === 22)
    test("an addon that the scan did not see is named as the cause", async () => {
      project.write({ "main.js": written("./later.js"), "later.js": "" });
      const { main, directory } = await build(project, "esm");
      writeTree(directory, { "later.js": FILES["glue.js"] });
      const { stderr } = await runNode([...nodeFlags, main], { node });
      expect(stderr).toContain("Node 22 cannot load an import of a native addon synchronously");
    });
}

test("written syntax gets a warning with the way to the addon, and the option gets none", async () => {
  const warningsFor = async (main, plugin) =>
    (await build(createProject({ ...FILES, "addon.node": "", "main.js": main }), "esm", { babel: { plugin } }))
      .warnings;
  expect(await warningsFor(written("./above.js"))).toEqual([
    expect.stringMatching(/native addon:\n {2}main\.js → above\.js → glue\.js → addon\.node/),
  ]);
  expect(await warningsFor(ordinary("./above.js"), { defer: true })).toEqual([]);
});

test("in exact mode too", async () => {
  project.write({ "main.js": written("bare") });
  expect((await build(project, "exact")).warnings).toEqual([expect.stringContaining("native addon")]);
  project.write({ "main.js": ordinary("bare") });
  expect((await build(project, "exact", { babel: { plugin: { defer: true } } })).warnings).toEqual([]);
});

test("CommonJS output still defers an addon", async () => {
  const main =
    'import defer * as ns from "./glue.js"; console.log(Object.keys(require.cache).some((file) => file.endsWith(".node")), ns.kind);';
  project.write({ "main.js": main });
  expect(await buildAndRun(project, "commonjs")).toMatchObject({ stdout: lines("false object"), warnings: [] });
});
