// Only Babel 8 parses `export defer`. The plugin takes its parser from the @babel/core beside it, so it is copied there.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { createProject, nodeBinary, repositoryRoot, runNode, toolset } from "../support/harness/index.js";

const tools = toolset("tracer");
let project;

beforeAll(() => {
  project = createProject(
    { "a.js": "export const a = 1;", "b.js": "export const b = 2;", "slow.js": "await 0;" },
    { tools },
  );
  for (const name of ["babel-plugin-syntax", "babel-plugin-transform", "runtime"]) {
    for (const part of ["package.json", "dist"]) {
      const copy = join(project.directory, "node_modules/@phase-imports", name, part);
      cpSync(join(repositoryRoot, "packages", name, part), copy, { recursive: true });
    }
  }
});

/** The output, or the error's message; and the warnings. */
async function compile(code, plugin = {}, ...others) {
  project.write({ "main.js": code });
  const options = {
    configFile: false,
    parserOpts: { plugins: ["deferredReexports"] },
    plugins: [["@phase-imports/transform", plugin], ...others],
  };
  const script = `import("@babel/core").then((babel) => babel.transformFileAsync("main.js", ${JSON.stringify(options)}))
    .then(({ code }) => code, ({ message }) => message).then(console.log);`;
  return runNode(["-e", script], { cwd: project.source, node: nodeBinary(24) });
}

const EXACT = { mode: "exact", entries: ["main.js"] };
const COMMONJS = "@babel/plugin-transform-modules-commonjs";
const NAMESPACE = "@babel/plugin-transform-export-namespace-from";

describe.each(['export defer { a } from "./a.js";', 'export defer * as ns from "./a.js";'])("%s", (line) => {
  test.each([
    ["exact mode", EXACT],
    ["exact mode", EXACT, NAMESPACE],
    ['{ host: "eager" }', { host: "eager" }],
    ['the "commonjs" module format', { barrels: true }, COMMONJS],
    ['the "commonjs" module format', {}, NAMESPACE, COMMONJS],
  ])("is refused in %s (%#)", async (output, ...options) => {
    const { stdout } = await compile(line, ...options);
    expect(stdout).toContain(`main.js: \`export defer\` is not supported in ${output}.`);
  });

  test.each([{}, { host: "webpack" }, { barrels: true, defer: true }])(
    "is left to the host with %j",
    async (plugin) => {
      const rest = 'export { b } from "./b.js"; import defer * as b2 from "./b.js"; export const get = () => b2.b;';
      expect(await compile(line + rest, plugin)).toMatchObject({ stdout: expect.stringContaining(line), stderr: "" });
    },
  );

  test("does not hide a file's imports from the scan", async () => {
    project.write({ "index.js": line.replace("./a.js", "./slow.js") });
    const { stderr } = await compile('import defer * as ns from "./index.js"; export const get = () => ns;');
    expect(stderr).toContain("main.js → index.js → slow.js");
  });
});
