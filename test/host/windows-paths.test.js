// With stand-ins for Windows' paths. scripts/windows runs Windows' own Node.
import { join } from "node:path";
import { createProject, repositoryRoot, runNode } from "../support/harness/index.js";

/** Gives what PHASE_IMPORTS_EXPLAIN prints. */
async function explainOnWindows(files, script) {
  const flags = ["--require", join(repositoryRoot, "test/support/as-on-windows.cjs")];
  const env = { ...process.env, PHASE_IMPORTS_EXPLAIN: "1" };
  return (await runNode([...flags, "-e", script], { cwd: createProject(files).source, env })).stderr;
}

const compile = (code, cwd, name, plugin) => `
  require("@babel/core").transformSync(${JSON.stringify(code)}, {
    ...${JSON.stringify({ cwd, filename: name, configFile: false, babelrc: false, browserslistConfigFile: false })},
    plugins: [[require("@phase-imports/babel-plugin-transform"), ${JSON.stringify(plugin)}]],
  });`;

const CYCLE = {
  "main.js": 'import { back } from "./back.js"; export const own = () => back();',
  "back.js": 'import { own } from "./main.js"; export const back = () => own();',
};
const IN_CYCLE = 'main.js:1: "./back.js" stays ordinary: it is in a cycle with this file\n';

describe.each(["C:\\app", "c:\\app", "c:/app", "\\\\?\\C:\\app"])("Babel in %s", (cwd) => {
  test("sees that a barrel is in its own package", async () => {
    const files = { "index.js": 'export { one } from "./one.js"; console.log();', "one.js": "export const one = 1;" };
    expect(await explainOnWindows(files, compile(files["index.js"], cwd, "index.js", { barrels: true }))).toContain(
      'index.js:1: "./one.js" is a lazy re-export\n',
    );
  });

  test("sees a cycle through a path in another spelling", async () => {
    const files = { ...CYCLE, "back.js": CYCLE["back.js"].replace("./", "c:/app/") };
    expect(await explainOnWindows(files, compile(files["main.js"], cwd, "main.js", { defer: true }))).toContain(
      IN_CYCLE,
    );
  });
});

test.each([
  ["C:\\app", "c:/app"],
  ["c:\\app", "C:\\app"],
])("esbuild in %s sees a cycle through %s, and keeps its own spelling for other plugins", async (cwd, other) => {
  const script = `
    const [cwd, other] = ${JSON.stringify([cwd, other])}, hooks = {};
    require("@phase-imports/babel-plugin-transform/esbuild")({ defer: true }).setup({
      esbuild: { version: "0.28.0" },
      initialOptions: { bundle: true, absWorkingDir: cwd, platform: "node" },
      async resolve(specifier, { importer }) {
        if (!importer.startsWith(cwd)) console.error("Asked from", importer);
        return { errors: [], namespace: "file", path: other + specifier.slice(1), suffix: "" };
      },
      onStart: (start) => start(),
      onResolve() {},
      onLoad: ({ namespace }, load) => (hooks[namespace] = load),
    });
    hooks.file({ path: cwd + "\\\\main.js", with: {} });`;
  expect(await explainOnWindows(CYCLE, script)).toBe(IN_CYCLE);
});
