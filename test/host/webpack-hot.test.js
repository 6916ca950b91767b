// Hot updates, in a bundle that runs on Node.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { createProject, loadBundler, runWebpack, webpackConfig } from "../support/harness/index.js";
import { lines } from "../support/programs.js";

/** Gives what `globalThis.read` returns, before and after the edit. */
async function readAround(files, edit) {
  const project = createProject({
    ...files,
    "main.js": `${files["main.js"]}
      const show = () => { try { console.log(globalThis.read()); } catch ({ message }) { console.log(message); } };
      show();
      process.stdin.once("data", () => import.meta.webpackHot.check(true).then(show, console.log).then(() => process.exit()));`,
  });
  const { HotModuleReplacementPlugin } = await loadBundler("webpack");
  const recordsPath = join(project.directory, "records.json");
  const rebuild = () =>
    runWebpack(webpackConfig(project, "out", { plugins: [new HotModuleReplacementPlugin()], recordsPath }));

  const child = spawn(process.execPath, [join((await rebuild()).directory, "main.js")]);
  const nextLine = () =>
    new Promise((resolve) => child.stdout.once("data", (data) => resolve(String(data))).once("end", resolve));
  try {
    const before = await nextLine();
    project.write(edit);
    await rebuild();
    child.stdin.write("update");
    return before + (await nextLine());
  } finally {
    child.kill();
  }
}

const MAIN = 'import "./view.js"; import.meta.webpackHot.accept("./view.js");';
const VIEW =
  'import defer * as lib from "./lib.js"; export function read() { return [lib][0].x; } globalThis.read = read;';

test("a deferred module is replaced, and its error forgotten", async () => {
  const files = { "main.js": MAIN, "view.js": VIEW, "lib.js": 'throw new Error("broken");' };
  expect(await readAround(files, { "lib.js": 'export const x = "mended";' })).toBe(lines("broken", "mended"));
});

test("an update of what a cycle has used early stays among its importers", async () => {
  const files = {
    "main.js": `${MAIN} import "./unrelated.js";`,
    "view.js": `import "./caller.js"; ${VIEW}`,
    "caller.js": 'import { read } from "./view.js"; read();',
    "unrelated.js": 'import defer * as other from "./other.js"; export function unused() { return other.y; }',
    "other.js": "export const y = 0;",
    "lib.js": "export const x = 1;",
  };
  expect(await readAround(files, { "lib.js": "export const x = 2;" })).toBe(lines(1, 2));
});

test("an importer in a cycle may run again without its wait module, as under Fast Refresh", async () => {
  const view = (mark) => `
    import defer * as lib from "./lib.js";
    import.meta.webpackHot.accept();
    globalThis.read = () => (globalThis.isUpdated ? lib.x : "unused");
    globalThis.isUpdated = ${mark};`;
  const files = {
    "main.js": 'import "./view.js";',
    "view.js": view(false),
    "lib.js": 'import "./view.js"; export const x = 1;',
  };
  expect(await readAround(files, { "view.js": view(true) })).toBe(lines("unused", 1));
});
