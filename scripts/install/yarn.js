// Yarn's Plug'n'Play: there is no node_modules, packages stay in zips, and one that is not declared cannot be loaded.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { LOWEST } from "../../test/support/harness/lowest-versions.js";
import { scratchRoot } from "../../test/support/harness/project.js";
import { installTools } from "../../test/support/harness/tools.js";
import { checkBundlerPlugins, checkRegister } from "./one-babel.js";
import { check } from "./report.js";
import { checkToolchains, configsFor, configure } from "./toolchains.js";

export const yarn = () => join(installTools("yarn", [`@yarnpkg/cli-dist@${LOWEST.Yarn}`]), ".bin/yarn");

/** Real packages, which Yarn keeps in zips: ES modules, CommonJS, and one with a Wasm file. */
const PACKAGES = ["lodash-es@4", "js-tokens@9", "@resvg/resvg-wasm@2"];

/** From here on, the project's `node` and `bin` run through Yarn. */
export function installWithYarn(project, tools, tarballs) {
  const { run } = project;
  const env = {
    YARN_ENABLE_TELEMETRY: "0",
    YARN_ENABLE_SCRIPTS: "0",
    YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
    YARN_GLOBAL_FOLDER: join(scratchRoot, "tools/yarn-cache"),
    YARN_NPM_REGISTRY_SERVER: run("npm", ["config", "get", "registry"]).stdout.trim(),
  };
  const runYarn = (args, options) => run(yarn(), args, { ...options, env });
  project.write({
    "yarn.lock": "",
    ...Object.fromEntries(tarballs.map((path) => [basename(path), readFileSync(path)])),
  });
  project.write({
    "package.json": '{ "name": "app", "private": true, "type": "module", "workspaces": ["lib"] }',
    "lib/package.json": '{ "name": "lib", "type": "module" }',
  });
  runYarn(["add", ...tarballs.map((path) => `./${basename(path)}`), ...tools, ...PACKAGES]);
  assert.ok(existsSync(join(project.directory, ".pnp.cjs")), "Yarn did not use Plug'n'Play.");

  project.yarn = runYarn;
  project.bin = (command, args, options) => runYarn(["run", command, ...args], options);
  project.run = (command, args, options) =>
    command === "node" ? runYarn(["node", ...args], options) : run(command, args, options);
}

const ZIPPED = {
  "zipped/main.js": `import defer * as chunk from "lodash-es/chunk.js";
    import defer * as tokens from "js-tokens";
    import defer * as own from "./own.js";
    import source resvg from "@resvg/resvg-wasm/index_bg.wasm";
    import source compact from "lodash-es/compact.js";
    async function main() {
      console.log(chunk.default([1, 2, 3], 2).length, [...tokens.default("a b")].length);
      console.log(own.last, resvg instanceof WebAssembly.Module);
      console.log((await import(compact)).default([0, 1]).length);
      console.log((await import.defer("lodash-es/head.js")).default([4]));
    }
    main();`,
  "zipped/own.js": 'import lastOf from "lodash-es/last.js"; console.log("own runs"); export const last = lastOf([7]);',
};

async function checkZipped(name, project, babel) {
  project.write(ZIPPED);
  for (const [output, config] of Object.entries(configsFor("@phase-imports/transform", "zipped/main.js"))) {
    await check(`${name}: packages in zips, ${output}`, () => {
      configure(project, babel, config);
      const directory = `zipped-${output}`;
      assert.equal(project.bin("babel", ["zipped", "--out-dir", directory]).stderr, "");
      if (output === "commonjs") project.write({ [`${directory}/package.json`]: '{ "type": "commonjs" }' });
      assert.equal(project.run("node", [`${directory}/main.js`]).stdout, "2 3\nown runs\n7 true\n1\n4\n");
    });
  }
}

async function checkStaleOutput(name, project, babel) {
  await check(`${name}: a new top-level await is put down to a stale build`, () => {
    project.write({ "stale/main.js": 'import defer * as late from "./late.js"; late.x;', "stale/late.js": "" });
    configure(project, babel, configsFor("@phase-imports/transform").esm);
    project.bin("babel", ["stale", "--out-dir", "stale-esm"]);
    project.write({ "stale-esm/late.js": "await 0;" });
    assert.throws(() => project.run("node", ["stale-esm/main.js"]), /compile the importer again/);
  });
}

/** A workspace that declares neither the runtime nor the loader gets them by their paths. */
const WORKSPACE = {
  "lib/index.js": 'import defer * as part from "./part.js"; export const read = () => part.value;',
  "lib/part.js": "export const value = 5;",
  "lib/index.spec.js": 'import { read } from "./index.js"; test("it", () => expect(read()).toBe(5));',
  "lib/main.js": 'import { read } from "./index.js"; console.log(read());',
};

async function checkWorkspace(name, project, babel) {
  await check(`${name}: a workspace with no dependencies, in Jest and webpack`, () => {
    project.write(WORKSPACE);
    const { esm, commonjs } = configsFor("@phase-imports/transform");
    configure(project, babel, commonjs);
    project.bin("jest", ["--roots", "lib", "--cacheDirectory", ".jest-cache"]);
    configure(project, babel, esm);
    project.bin("webpack", [
      "--mode",
      "development",
      "--fail-on-warnings",
      "--entry-reset",
      "--entry",
      "./lib/main.js",
    ]);
    assert.equal(project.run("node", ["dist/main.cjs"]).stdout, "5\n");
  });
}

export async function checkPlugAndPlay(name, project, setup) {
  await checkZipped(name, project, setup.babel);
  await checkStaleOutput(name, project, setup.babel);
  // Only a bundle that holds createModuleSource needs these, so the checks above go without.
  project.yarn(["add", ...["generator", "parser", "traverse", "types"].map((part) => `@babel/${part}@${setup.babel}`)]);
  await checkToolchains(name, project, setup);
  await checkWorkspace(name, project, setup.babel);
  await checkBundlerPlugins(name, project);
  await checkRegister(name, project);
}
