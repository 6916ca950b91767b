import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, nodeBinary, runNode } from "../support/harness/index.js";
import { lines } from "../support/programs.js";

/** Takes 30 ms, so that it is not lost among the cheap ones. */
const SLOW = "for (const end = performance.now() + 30; performance.now() < end; );";

function trace(cwd, main, major = 24, env = {}) {
  return runNode(["--import", "@phase-imports/runtime/trace", main], {
    cwd,
    node: nodeBinary(major),
    env: { ...process.env, ...env },
  });
}

const withoutTimes = (report) =>
  report
    .replace(/ *[\d.]+ ms */g, " T ")
    .split("\n")
    .map((line) => line.trim());

const idOf = (name) => `_${name.replace(/\W/g, "")}`;

const DEFERRING = {
  "main.js":
    'import defer * as help from "./help.js";\nimport defer * as pdf from "./pdf.js";\n\nconst never = () => pdf.x;\nconsole.log(help.text);\nprocess.exitCode = 3;',
  "help.js": 'export { text } from "./text.js";',
  "text.js": 'export const text = "usage";',
  "pdf.js": "export const x = 1;",
};

describe.each([22, 24, 26])("on Node %s", (major) => {
  test.each([
    ["esm", 2],
    ["commonjs", 2],
    ["exact", 0],
  ])("the %s output's deferred imports are reported at their places in the source", async (output, modules) => {
    const project = createProject(DEFERRING);
    const { main } = await build(project, output, { babel: { sourceMaps: "inline", sourceRoot: "../src" } });
    const { stdout, stderr, status } = await trace(project.directory, main, major);
    expect([stdout, status]).toEqual([lines("usage"), 3]);
    expect(withoutTimes(stderr)).toEqual(
      expect.arrayContaining([
        `T ${modules} modules  "./help.js", first at src/main.js:5`,
        expect.stringMatching(/^"\.\/pdf\.js" in (src|app)\/main\.js$/),
      ]),
    );
  });

  test.each([
    ["ES modules", "js", (name) => `import * as ${idOf(name)} from "${name}"; () => ${idOf(name)};`],
    [
      "CommonJS files, as Babel writes them,",
      "cjs",
      (name) => `var ${idOf(name)} = require("${name}"); () => ${idOf(name)};`,
    ],
  ])("uncompiled %s are priced by what nothing else imports", async (_, extension, imports) => {
    const file = (name) => `./${name}.${extension}`;
    const { source } = createProject({
      [file("main")]: [file("own"), file("light"), file("shared")].map(imports).join(""),
      [file("own")]: imports(file("under")) + SLOW,
      [file("under")]: SLOW,
      [file("light")]: imports(file("common")),
      [file("shared")]: imports(file("common")) + SLOW,
      [file("common")]: SLOW,
    });
    const report = withoutTimes((await trace(source, file("main"), major)).stderr);
    expect(report).toEqual(
      expect.arrayContaining([
        `T 2 modules  "${file("own")}" in main.${extension}`,
        `T 1 module  "${file("shared")}" in main.${extension}`,
        `T 1 module  "${file("common")}" in light.${extension} and 1 other file`,
      ]),
    );
    expect(JSON.parse(`{${report.find((line) => line.startsWith('"defer"'))}}`).defer).toContain(file("own"));
  });
});

test("on Node 20 it reports the deferred imports, and says what needs Node 22", async () => {
  const project = createProject(DEFERRING);
  const { stderr } = await trace(project.directory, (await build(project, "esm")).main, 20);
  expect(stderr).toMatch(/"\.\/help\.js", first at esm\/main\.js.*"\.\/pdf\.js".*need Node 22\.15/s);
});

test("it names a compiled file itself when the source in its map is not on the disk", async () => {
  const project = createProject(DEFERRING);
  const { main } = await build(project, "esm", { babel: { sourceMaps: "inline", sourceRoot: "../gone" } });
  const { stderr } = await trace(project.directory, main);
  expect(stderr).toMatch(/first at \S*main\.js:\d/);
  expect(stderr).not.toContain("gone");
});

test("it leaves an uncaught error, a dynamic import and an import for effects as they are", async () => {
  const { source } = createProject({
    "main.js": 'import "./effect.js"; await import("./later.js"); throw new Error("boom"); // no new line',
    "effect.js": `const globalThis = 1, Symbol = 2; ${SLOW}`,
    "later.js": SLOW,
  });
  const [traced, plain] = [
    await trace(source, "main.js"),
    await runNode(["main.js"], { cwd: source, node: nodeBinary(24) }),
  ];
  expect(plain).toMatchObject({ stderr: expect.stringContaining("Error: boom"), status: 1 });
  expect(traced.status).toBe(1);
  expect(traced.stderr.replace(/\nStart-up trace: 3 modules.*\n/, "")).toBe(plain.stderr);
});

test("PHASE_IMPORTS_TRACE writes slices that nest as the imports do", async () => {
  const project = createProject(DEFERRING);
  await trace(project.directory, (await build(project, "esm")).main, 24, { PHASE_IMPORTS_TRACE: "trace.json" });
  const { traceEvents } = JSON.parse(readFileSync(join(project.directory, "trace.json"), "utf8"));
  const slices = ['defer "./help.js"', "esm/help.js", "esm/text.js"].map((name) =>
    traceEvents.find((event) => event.name === name),
  );
  const isInside = (inner, outer) =>
    inner.ph === "X" && inner.tid === outer.tid && inner.ts >= outer.ts && inner.ts + inner.dur <= outer.ts + outer.dur;
  expect([isInside(slices[1], slices[0]), isInside(slices[2], slices[1])]).toEqual([true, true]);
});

describe("its advice", () => {
  const listIn = (report) => JSON.parse(/"defer": (.*)/.exec(report)?.[1] ?? "[]").sort();
  const slow = (name, rest = "") => `${SLOW} ${rest} export const ${name} = () => {};`;
  const adviceFor = async (files) => (await trace(createProject(files).source, "main.js")).stderr;

  test("leaves out what the build refuses, here or in a file that did not load, and what this run used", async () => {
    const names = ["unused", "used", "atLoad", "elsewhere"];
    const report = await adviceFor({
      ...Object.fromEntries(names.map((name) => [`${name}.js`, slow(name)])),
      "other.js": 'import { elsewhere } from "./elsewhere.js"; elsewhere();',
      "main.js": `${names.map((name) => `import { ${name} } from "./${name}.js";`).join("")}
        const run = (all) => (all ? [unused(), elsewhere()] : used());
        run(false);
        atLoad();`,
    });
    expect(listIn(report)).toEqual(["./unused.js"]);
    expect(report).toMatch(/"\.\/used\.js" in main\.js \(this run used it\)/);
  });

  test("names every way to a costly module, and promises what the list saves", async () => {
    const files = {
      "engine.js": slow("engine"),
      "a.js": 'import { engine } from "./engine.js"; export const a = engine.bind();',
      "b.js": 'import { engine } from "./engine.js"; export const b = engine.bind();',
      "main.js": 'import { a } from "./a.js"; import { b } from "./b.js"; export const commands = () => [a, b];',
    };
    const report = await adviceFor(files);
    expect([listIn(report), /To save (\d+) modules/.exec(report)?.[1]]).toEqual([["./a.js", "./b.js"], "3"]);
  });

  test.each([
    ["globalThis.added = 1;", "globalThis.added"],
    ["globalThis.fetch = () => {};", "globalThis.fetch"],
    ["String.prototype.shout = () => {};", "String.prototype.shout"],
    ["delete Array.prototype.copyWithin;", "Array.prototype.copyWithin"],
    ['process.env.MODE = "on";', "process.env.MODE"],
    ['process.on("SIGINT", () => {});', "a listener on process for SIGINT"],
    ['process.getBuiltinModule("fs").extra = 1;', "node:fs.extra"],
  ])("names the module that does %s, and keeps the imports above it", async (effect, name) => {
    const report = await adviceFor({
      "patch.cjs": `${effect} require("./quiet.cjs");`,
      "quiet.cjs": "typeof structuredClone, typeof Blob, typeof crypto, process.stdout;",
      "above.js": `import "./patch.cjs"; ${slow("above")}`,
      "plain.js": slow("plain"),
      "main.js":
        'import { above } from "./above.js"; import { plain } from "./plain.js"; globalThis.own = () => [above, plain];',
    });
    expect(/deferred:\n(.*?)\n\n/s.exec(report)?.[1]).toBe(`  patch.cjs: ${name}`);
    expect(listIn(report)).toEqual(["./plain.js"]);
  });

  test("says when `barrels` would help", async () => {
    const files = {
      "a.js": slow("a"),
      "b.js": slow("b"),
      "index.js": 'export * from "./a.js"; export * from "./b.js";',
    };
    const reportFor = (names) =>
      adviceFor({ ...files, "main.js": `import { ${names} } from "./index.js"; [${names}];` });
    expect(await reportFor("a")).toMatch(/Barrels load up to 1 module .*\n {2}"barrels": true/);
    const report = await reportFor("a, b");
    expect(report).toContain("Start-up trace: 4 modules");
    expect(report).not.toContain("barrels");
  });
});
