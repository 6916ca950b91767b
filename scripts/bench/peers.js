import { join } from "node:path";
import babel from "@babel/core";
import { stockNodeBinary, readTree, runWebpack, webpackConfig, writeTree } from "../../test/support/harness/index.js";

export const TO_COMMONJS = "@babel/plugin-transform-modules-commonjs";
export const BABEL_DEFER = "@babel/plugin-proposal-import-defer";

export const nativeNode = (...args) => [stockNodeBinary(26), "--js-defer-import-eval", ...args];

/** Compiles a project to CommonJS with Babel's own plugin, and returns its main file. */
export function withBabelPlugin(project) {
  const directory = join(project.directory, "babel");
  const options = { configFile: false, plugins: [BABEL_DEFER, TO_COMMONJS] };
  const modules = Object.keys(readTree(project.source)).filter((name) => name.endsWith(".js"));
  const compiled = modules.map((name) => [name, babel.transformFileSync(join(project.source, name), options).code]);
  writeTree(directory, { "package.json": "{}", ...Object.fromEntries(compiled) });
  return join(directory, "main.js");
}

/** webpack's own experiment, where Babel only passes the syntax on. */
export const EXPERIMENT = {
  babel: { place: "nowhere", plugins: ["@phase-imports/syntax"] },
  experiments: { deferImport: true },
};

/** Bundles a project with that, and returns its main file. */
export async function withWebpackExperiment(project, overrides) {
  const settings = { mode: "production", ...EXPERIMENT, ...overrides };
  const { directory, errors } = await runWebpack(webpackConfig(project, "experiment", settings));
  if (errors.length > 0) throw new Error(errors.join("\n"));
  return join(directory, "main.js");
}
