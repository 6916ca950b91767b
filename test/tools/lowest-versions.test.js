// A sample of the fixtures on the lowest version of each tool. The files beside this one run the listed versions of
// Babel, Metro and Next.js, and `npm run test:install` those of Yarn and pnpm.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  buildAndRun,
  compileFile,
  createProject,
  LOWEST,
  nodeBinary,
  readTree,
  repositoryRoot,
  runNode,
  toolset,
} from "../support/harness/index.js";
import { checkFixture, fixturesFor, projectOf, settingFor } from "../support/fixtures.js";
import { createInstalledProject } from "../support/tools/installed.js";

const SAMPLE = [
  "defer/async-dependency-starts-in-place",
  "defer/async-without-side-effects",
  "defer/commonjs-both-ways",
  "defer/cycle-while-evaluating",
  "defer/dynamic-forms",
  "defer/error-is-remembered",
  "defer/json-and-commonjs-default",
  "defer/namespace-shape",
  "source/js-source-then-import",
  "source/wasm-identity",
];
const sampleFor = (output) => fixturesFor(output).filter(([name]) => SAMPLE.includes(name));

const tools = toolset("lowest");
const read = (...path) => readFileSync(join(...path), "utf8");
const expectedOf = ({ directory, options }, output) =>
  settingFor(options.differs, output) ?? read(directory, "expected.txt");

function runSample(outputs, options) {
  describe.each(outputs)("%s", (output) => {
    test.each(sampleFor(output))("%s", (_, fixture) => checkFixture(fixture, output, options()));
  });
}

test("the table of docs/guide/install.md is the list that the tests run", () => {
  const [, section] = /^## Supported versions\n(.*?)^## /ms.exec(read(repositoryRoot, "docs/guide/install.md"));
  const rows = [...section.matchAll(/^\| (.*?) +\| (\d.*?) +\|/gm)].map(([, tool, versions]) => [tool, versions]);
  expect(rows).toEqual(Object.entries(LOWEST).map(([tool, versions]) => [tool, [versions].flat().join(", ")]));
});

test("each name of the sample is a fixture", () => {
  expect(sampleFor("exact").map(([name]) => name)).toEqual(SAMPLE);
});

describe.each(LOWEST["Node, for compiled output"])("Node %s", (version) => {
  runSample(["esm", "commonjs", "exact"], () => ({ node: nodeBinary(version) }));
});

describe.each(LOWEST["Node, for the register entry"])("the register entry on Node %s", (version) => {
  test.each(sampleFor("esm"))("%s", async (_, fixture) => {
    const { source, directory } = projectOf(fixture);
    const { stdout } = await runNode(["--import", "@phase-imports/babel-plugin-transform/register", "main.js"], {
      cwd: source,
      node: nodeBinary(version),
      env: { ...process.env, PHASE_IMPORTS_CACHE: join(directory, "cache") },
    });
    expect(stdout).toBe(expectedOf(fixture, "esm"));
  });
});

describe(`webpack ${LOWEST.webpack} with babel-loader ${LOWEST["babel-loader"]}`, () => {
  const paths = { bundlerPath: join(tools, "webpack"), loaderPath: join(tools, "babel-loader") };
  runSample(["webpack", "webpack-production"], () => paths);
});

describe(`rspack ${LOWEST.rspack}`, () => {
  runSample(["rspack", "rspack-production"], () => ({ bundlerPath: join(tools, "@rspack/core") }));
});

describe(`esbuild ${LOWEST.esbuild}`, () => {
  runSample(["esbuild", "esbuild-commonjs"], () => ({ bundlerPath: join(tools, "esbuild") }));
});

describe(`Vite ${LOWEST.Vite}`, () => {
  runSample(["vite"], () => ({ bundlerPath: join(tools, "vite") }));
});

/** The sample in one project, with a test for each fixture that compares what it logs. */
function asTestSuite(output, head = "") {
  const files = {};
  for (const [name, fixture] of sampleFor(output)) {
    for (const [file, content] of Object.entries(readTree(join(fixture.directory, "input"))))
      files[`${name}/${file}`] = content;
    files[`${name}/main.test.js`] = `${head}
      import { format } from "util";
      test("it logs what it should", async () => {
        const expected = ${JSON.stringify(expectedOf(fixture, output))};
        let logged = "";
        console.log = (...values) => void (logged += format(...values) + "\\n");
        await import("./main.js");
        for (let turn = 0; turn < 1000 && logged.length < expected.length; turn++)
          await new Promise((resolve) => setTimeout(resolve, 10));
        expect(logged).toBe(expected);
      }, 60_000);`;
  }
  return files;
}

async function expectToPass({ source }, args, output, node) {
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, JEST_WORKER_ID: undefined };
  const { stdout, stderr } = await runNode(args, { cwd: source, node, env, timeout: 150_000 });
  expect(stdout + stderr).toMatch(new RegExp(`Tests:? +${sampleFor(output).length} passed`));
}

test(`Jest ${LOWEST.Jest}`, async () => {
  const babel = {
    presets: [["@babel/preset-env", { targets: { node: "20" } }]],
    plugins: ["@phase-imports/transform"],
  };
  const files = {
    ...asTestSuite("commonjs"),
    "package.json": JSON.stringify({ name: "app", jest: { cacheDirectory: "<rootDir>/../cache" } }),
    "babel.config.json": JSON.stringify(babel),
  };
  await expectToPass(createProject(files, { tools }), [join(tools, "jest/bin/jest.js"), "-i"], "commonjs");
});

test(`Vitest ${LOWEST.Vitest}`, async () => {
  const files = {
    ...asTestSuite("vite-runner", 'import { expect, test } from "vitest";'),
    "vitest.config.js": `import phaseImports from "@phase-imports/babel-plugin-transform/vite";
      export default { plugins: [phaseImports()], test: { maxWorkers: 1 } };`,
  };
  const args = [join(tools, "vitest/vitest.mjs"), "run"];
  await expectToPass(createInstalledProject(files, tools), args, "vite-runner", nodeBinary(24));
});

describe("below the lowest version", () => {
  const tooOld = toolset("too-old");
  const DEFERRING = {
    "main.js": 'import defer * as a from "./a.js"; console.log(a.x);',
    "a.js": "export const x = 1;",
  };

  test.each(["syntax", "transform"])("the %s plugin names the Babel that it needs", (name) => {
    const options = { core: join(tooOld, "@babel/core"), place: "nowhere", plugins: [`@phase-imports/${name}`] };
    expect(() => compileFile(createProject(DEFERRING), "main.js", options)).toThrow(
      "needs Babel 7.26 or later, and this is 7.22.0",
    );
  });

  test("so does a bundler's plugin, which only uses Babel's parser", async () => {
    const script = `require(${JSON.stringify(join(tools, "esbuild"))}).build({
      entryPoints: ["main.js"], bundle: true, plugins: [require("@phase-imports/babel-plugin-transform/esbuild")()],
    })`;
    const { stderr } = await runNode(["-e", script], { cwd: createInstalledProject(DEFERRING, tooOld).source });
    expect(stderr).toContain("needs Babel 7.26 or later");
  });

  test("the esbuild plugin names the esbuild that it needs", async () => {
    await expect(
      buildAndRun(createProject(DEFERRING), "esbuild", { bundlerPath: join(tooOld, "esbuild") }),
    ).rejects.toThrow("needs esbuild 0.19.12 or later, and this is 0.18.20");
  });

  describe.each([
    ["webpack", "webpack", "needs webpack 5.73 or later"],
    ["rspack", "@rspack/core", "needs rspack 1.3 or later"],
  ])("%s", (output, name, message) => {
    const webpack = { resolve: {}, experiments: { topLevelAwait: true }, output: { hashFunction: "xxhash64" } };
    const run = (files) => buildAndRun(createProject(files), output, { bundlerPath: join(tooOld, name), webpack });

    test("warns, and does what it can", async () => {
      const files = { "main.js": DEFERRING["main.js"].replace("a.js", "a.cjs"), "a.cjs": "exports.x = 1;" };
      expect(await run(files)).toMatchObject({ stdout: "1\n", warnings: [expect.stringContaining(message)] });
    });

    test("refuses top-level await under a deferred import", async () => {
      await expect(run({ ...DEFERRING, "a.js": "export const x = await 1;" })).rejects.toThrow(message);
    });
  });

  test("on Node 22.12 an import call runs, and names the Node that it needs", async () => {
    const main = 'const name = "./a.js"; console.log((await import.defer(name)).x);';
    const project = createProject({ ...DEFERRING, "main.js": main });
    expect(await buildAndRun(project, "esm", { node: nodeBinary("22.12.0") })).toMatchObject({
      status: 0,
      stdout: "1\n",
      stderr: expect.stringContaining("needs Node 22.13 or later"),
    });
  });
});
