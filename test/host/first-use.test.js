import { existsSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, runNode } from "../support/harness/index.js";
import { lines, NODES } from "../support/programs.js";

const CASES = NODES.flatMap(([major, node]) => ["esm", "commonjs", "exact"].map((output) => [output, major, node]));

describe.each(CASES)("as %s on Node %s", (output, _, node) => {
  const buildFiles = (files, plugin) => build(createProject(files), output, { babel: { plugin } });
  const start = ({ main }, env) => runNode([main], { node, env: { ...process.env, ...env } });

  test("PHASE_IMPORTS_EAGER=1 runs each deferred module before its importer's body", async () => {
    const built = await buildFiles(
      {
        "main.js": `import defer * as written from "./written.js"; import { named } from "./named.js";
          export const later = () => [written.x, named];
          console.log("main"); import.defer("./called.js").then(() => console.log("imported"));`,
        "written.js": 'import defer * as deep from "./deep.js"; console.log("written"); export const x = () => deep.x;',
        "deep.js": 'import "./main.js"; console.log("deep"); export const x = 1;',
        "named.js": 'console.log("named"); export const named = 1;',
        "called.js": 'console.log("called"); export {};',
      },
      { defer: true },
    );
    expect((await start(built)).stdout).toBe(lines("main", "imported"));
    const { stdout, stderr } = await start(built, { PHASE_IMPORTS_EAGER: "1" });
    expect({ order: stdout.replace("main\ncalled", "called\nmain"), stderr }).toEqual({
      order: lines("deep", "written", "named", "called", "main", "imported"),
      stderr: "",
    });
  });

  const USER = 'import defer * as next from "./next.js"; function startServer() { return next.port; }';

  test("a crash report has the error's origin, each use above it, and none of the runtime", async () => {
    const { stderr } = await start(
      await buildFiles({
        "main.js": `${USER} startServer();`,
        "next.js":
          'import defer * as last from "./last.js"; function readPort() { return last.port; } export const port = readPort();',
        "last.js": 'function parse() { throw new Error("no settings"); } export const port = parse();',
      }),
    );
    const frames = stderr
      .split("\n")
      .filter((line) => line.startsWith("    at "))
      .join("\n");
    expect(frames).toMatch(/^ +at parse .*\bat readPort .*\bat startServer /s);
    expect(frames).not.toMatch(/runtime\/dist/);
  });

  test("the error stays the same object, whatever it is", async () => {
    const { stdout } = await start(
      await buildFiles({
        "main.js": `${USER} import defer * as text from "./text.js";
          for (const use of [startServer, startServer, () => text.x]) try { use(); } catch (error) { console.log(error === globalThis.thrown); }`,
        "next.js": 'throw (globalThis.thrown = Object.freeze(new Error("frozen"))); export let port;',
        "text.js": 'throw (globalThis.thrown = "text"); export let x;',
      }),
    );
    expect(stdout).toBe(lines(true, true, true));
  });

  if (output === "exact") return;

  test.each([
    ["the module", "next.js"],
    ["one under it", "last.js"],
  ])("if %s has gone by its first use, the report has that use and names no other missing file", async (_, file) => {
    const built = await buildFiles({
      "main.js": `import { rmSync } from "node:fs"; ${USER} rmSync(process.env.GONE); startServer();`,
      "next.js": 'export { port } from "./last.js";',
      "last.js": "export const port = 80;",
    });
    const gone = join(built.directory, file);
    const { stderr } = await start(built, { GONE: gone });
    expect(stderr).toMatch(/at startServer /);
    const named = [...stderr.matchAll(/\/\w[\w./-]+\.js\b/g)]
      .map(([path]) => path)
      .filter((path) => path.includes(built.directory));
    expect(named).toContain(built.main);
    expect(named.filter((path) => path !== gone && !existsSync(path))).toEqual([]);
  });
});
