import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { expectedOf, filesOf, FORMATS, FROZEN, PROGRAMS } from "../frozen/layout.js";
import {
  createProject,
  readTree,
  repositoryRoot,
  runNode,
  runWebpack,
  webpackConfig,
} from "../support/harness/index.js";

const inNode = ({ source }) => runNode(["main.js"], { cwd: source });

async function inWebpack(project) {
  const { directory, errors } = await runWebpack(webpackConfig(project, "bundle", { module: {} }));
  const result = await inNode({ source: directory });
  return { ...result, stderr: errors.join("\n") + result.stderr };
}

const IN_JEST = {
  modules: `import { Console } from "node:console";
    globalThis.console = new Console(process.stdout);
    test("main", async () => void (await import("./main.js")));`,
  commonjs: `globalThis.console = new (require("node:console").Console)(process.stdout);
    test("main", () => void require("./main.js"));`,
};

async function inJest({ source, write }, format) {
  write({ "main.test.js": IN_JEST[format] });
  const jest = [join(repositoryRoot, "node_modules/jest/bin/jest.js"), "--runInBand", "--no-watchman"];
  const config = JSON.stringify({ transform: {}, cacheDirectory: "<rootDir>/../cache" });
  const result = await runNode(["--experimental-vm-modules", ...jest, "--config", config], { cwd: source });
  // Jest's own report goes there.
  return { ...result, stderr: result.status === 0 ? "" : result.stderr };
}

const inViteRunner = ({ source }) => runNode([join(repositoryRoot, "test/frozen/vite-runner.js")], { cwd: source });

/** None of these hosts is given the compiler. Any other kind is for Node. */
const HOSTS = {
  webpack: inWebpack,
  jest: (project) => inJest(project, "modules"),
  wrapped: (project) => inJest(project, "commonjs"),
  "vite-runner": inViteRunner,
};
/** In test/tools/metro.test.js and test/browser/frozen.test.js. */
const RUN_ELSEWHERE = ["metro", "vite-browser"];

const runCompiled = (files, kind) => (HOSTS[kind] ?? inNode)(createProject(files));

for (const [format, kind] of PROGRAMS.filter(([, each]) => !RUN_ELSEWHERE.includes(each))) {
  test(`${kind} output that was frozen at ${format} still runs`, async () => {
    const result = await runCompiled(filesOf(format, kind), kind);
    expect(result).toEqual({ stdout: expectedOf(format, kind), stderr: "", status: 0 });
  });
}

test.each(FORMATS)("each entry point of %s is imported by a frozen file", (format) => {
  const entries = readdirSync(join(repositoryRoot, "packages/runtime/src", format)).map(
    (file) => `${format}/${parse(file).name}`,
  );
  const text = Object.values(readTree(FROZEN)).join("\n");
  const imported = text.match(/(?<=phase-imports\/(runtime\/)?)v\d+\/[\w-]+(?=")/g);
  // No output names the worker's script: v1/exact starts it, as the frozen `exact` programs have it do.
  if (imported.includes("v1/exact")) imported.push("v1/exact-worker");
  // Only the register entry of the same version loads this one.
  imported.push("v5/register");
  expect(imported).toEqual(expect.arrayContaining(entries));
});

test("each helper that only earlier compilers used is called by a frozen bundle", () => {
  const released = readFileSync(join(repositoryRoot, "packages/runtime/src/hosts/bundle/released.ts"), "utf8");
  const bundles = PROGRAMS.filter(([, kind]) => ["bundle", "rolldown"].includes(kind));
  const text = bundles.flatMap((program) => Object.values(filesOf(...program))).join("\n");
  const helpers = released.match(/(?<=^export function )\w+/gm);
  expect(helpers.filter((name) => !new RegExp(`\\.${name}\\)?\\(`).test(text))).toEqual([]);
});

test("no frozen file holds an absolute path", () => {
  const files = Object.entries(readTree(FROZEN)).filter(([, text]) => /file:\/\/\/(?!app\/)|\.tmp[/\\]/.test(text));
  expect(files.map(([name]) => name)).toEqual([]);
});

test.each([
  ["esm", "/v1/", "/v999/"],
  ["commonjs", "/v1/", "/v999/"],
  ["webpack", "/v1/", "/v999/"],
  ["exact", "/v1/", "/v999/"],
  ["exact", "format: 1", "format: 999"],
])("%s output in which %s is %s says which package to upgrade", async (kind, pattern, replacement) => {
  const newer = Object.entries(filesOf("v1", kind)).map(([name, content]) => [
    name,
    name.endsWith(".js") ? String(content).replaceAll(pattern, replacement) : content,
  ]);
  expect(await runCompiled(Object.fromEntries(newer), kind)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("Upgrade @phase-imports/runtime"),
  });
});

test("no ES module of the runtime has `module.exports`, which makes Next.js take it for CommonJS", () => {
  const files = ["esm", "web"].flatMap((folder) =>
    Object.entries(readTree(join(repositoryRoot, "packages/runtime/dist", folder))),
  );
  expect(files.length).toBeGreaterThan(20);
  expect(
    files.filter(([name, text]) => name.endsWith(".js") && /\bmodule\.exports\b/.test(text)).map(([name]) => name),
  ).toEqual([]);
});
