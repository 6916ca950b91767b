// Compiles and runs the files in program/ with each tool that a project has installed.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readTree, repositoryRoot } from "../../test/support/harness/project.js";
import { check } from "./report.js";

export const EXPECTED = `start
heavy runs
deferred 22
wasm true 42
source true
task runs
imported task
created true 3
includes true
`;

const WEBPACK_CONFIG = `export default {
  target: "node",
  entry: "./src/main.js",
  output: { filename: "[name].cjs", clean: true },
  module: { rules: [{ test: /\\.js$/, exclude: /node_modules/, loader: "babel-loader" }] },
  // An optional peer of Babel 7's own dependency, which Yarn does not install.
  ignoreWarnings: [/debug tried to access supports-color/],
};`;

/** Under pnpm and Yarn, Jest's default is its own copy of babel-jest, which has Babel 7. */
const JEST_CONFIG = `module.exports = { transform: { "\\\\.[jt]sx?$": require.resolve("babel-jest") } };`;

/** Gives text written for the three packages the names that they have inside `phase-imports`. */
export function forRootPackage(text) {
  return text
    .replace(/@phase-imports\/(transform|syntax)/g, "phase-imports/babel")
    .replaceAll("@phase-imports/babel-plugin-transform/", "phase-imports/")
    .replaceAll("@phase-imports/", "phase-imports/");
}

export function writeProgram(project, rename = (text) => text) {
  const files = readTree(fileURLToPath(new URL("program", import.meta.url)));
  for (const [name, text] of Object.entries(files)) project.write({ [`src/${name}`]: rename(String(text)) });
  project.write({ "src/add.wasm": readFileSync(join(repositoryRoot, "fixtures/source/worker/input/add.wasm")) });
}

/** Babel's configuration for each output. */
export function configsFor(plugin, entry) {
  const esm = { plugins: [plugin] };
  const commonjs = { ...esm, presets: [["@babel/preset-env", { targets: { node: "20" }, modules: "commonjs" }]] };
  return { esm, commonjs, exact: { plugins: [[plugin, { mode: "exact", entries: [entry] }]] } };
}

/** Jest brings a Babel of its own, which must not stand in for the project's. */
export function configure(project, babel, config) {
  project.write({
    "babel.config.cjs": `module.exports = (api) => {
      api.assertVersion(${babel});
      api.cache(true);
      return ${JSON.stringify(config)};
    };`,
  });
}

/** @param setup Where the packages came `from`, Babel's major version, and how to `rename` the packages. */
export async function checkToolchains(name, project, { from, babel, rename = (text) => text }) {
  writeProgram(project, rename);
  const configs = configsFor(rename("@phase-imports/transform"), "src/main.js");
  const expectOutput = (args, expected) => {
    const { stdout, stderr } = project.run("node", args);
    assert.deepEqual({ stdout, stderr }, { stdout: expected, stderr: "" });
  };

  for (const [output, config] of Object.entries(configs)) {
    await check(`${name}: @babel/cli, ${output}`, () => {
      configure(project, babel, config);
      const { stderr } = project.bin("babel", ["src", "--out-dir", output, "--copy-files", "--ignore", "**/*.spec.js"]);
      assert.equal(stderr, "");
      if (output === "commonjs") project.write({ [`${output}/package.json`]: '{ "type": "commonjs" }' });
      expectOutput([`${output}/main.js`, "--worker"], `${EXPECTED}worker\n`);
    });
  }

  await check(`${name}: webpack`, () => {
    configure(project, babel, configs.esm);
    project.write({ "webpack.config.js": WEBPACK_CONFIG });
    project.bin("webpack", ["--mode", "development", "--fail-on-warnings"]);
    expectOutput(["dist/main.cjs"], EXPECTED);
  });

  await check(`${name}: babel-jest`, () => {
    configure(project, babel, configs.commonjs);
    if (["pnpm", "yarn"].includes(from) && babel === 8) project.write({ "jest.config.cjs": JEST_CONFIG });
    const { stdout } = project.bin("jest", ["--roots", "src", "--json", "--cacheDirectory", ".jest-cache"]);
    assert.equal(JSON.parse(stdout).numPassedTests, 2);
  });
}
