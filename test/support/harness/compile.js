import { createRequire } from "node:module";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { readTree, writeTree } from "./project.js";

const require = createRequire(import.meta.url);

export const SOURCE_FILE = /\.(m?js|jsx|tsx?)$/;

/**
 * Options for Babel: the plugin, and nothing from the repository's own configuration.
 *
 * @param options Babel's, with the plugin's under `plugin`. The plugin's `place` is "first", "last" (after the
 * presets too), or "nowhere".
 */
export function babelOptions(root, { plugin = {}, place = "first", plugins = [], presets = [], ...rest } = {}) {
  const transform = [require.resolve("@phase-imports/babel-plugin-transform"), plugin];
  return {
    root,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    plugins: place === "first" ? [transform, ...plugins] : plugins,
    presets: place === "last" ? [{ plugins: [transform] }, ...presets] : presets,
    ...rest,
  };
}

/** Runs an action, and collects what the plugin warns of meanwhile. Not for overlapping use. */
export function captureWarnings(action) {
  const warnings = [];
  const original = console.warn;
  const restore = () => (console.warn = original);
  console.warn = (message) => warnings.push(stripVTControlCharacters(String(message)));
  try {
    const value = action();
    if (value instanceof Promise) return value.then((result) => ({ value: result, warnings })).finally(restore);
    restore();
    return { value, warnings };
  } catch (error) {
    restore();
    throw error;
  }
}

/** Jest gives a test a copy of `process.env`, which the plugin does not see. */
export function explaining(action) {
  process.env.PHASE_IMPORTS_EXPLAIN = "1";
  try {
    return action();
  } finally {
    delete process.env.PHASE_IMPORTS_EXPLAIN;
  }
}

export const loadBabel = (core = "@babel/core") => require(core);

/** Babel sets up its plugins once for all files that are given the same options, as it does in @babel/cli. */
function compilerFor({ source }, { core, ...rest } = {}) {
  const options = babelOptions(source, rest);
  return (name) => {
    const { value, warnings } = captureWarnings(() => loadBabel(core).transformFileSync(join(source, name), options));
    return { ...value, warnings };
  };
}

/** @param options Those of `babelOptions`, and `core` for the path of another @babel/core. */
export const compileFile = (project, name, options) => compilerFor(project, options)(name);

/** Compiles a project file by file into a new folder, as `babel src --out-dir` with `--copy-files` would. */
export function compileTree(project, folder, options = {}) {
  const {
    packageType,
    isCompiled = (name) => SOURCE_FILE.test(name) && !name.includes("node_modules/"),
    ...rest
  } = options;
  const compile = compilerFor(project, rest);
  const files = {};
  const compiled = {};
  const warnings = [];
  for (const [name, content] of Object.entries(readTree(project.source))) {
    if (isCompiled(name)) {
      const result = compile(name);
      compiled[name.replace(/\.(jsx|tsx?)$/, ".js")] = result.code;
      warnings.push(...result.warnings);
    } else if (packageType && name.endsWith("package.json") && !name.includes("node_modules/")) {
      files[name] = String(content).replace(/"type": *"module"/, `"type": "${packageType}"`);
    } else {
      files[name] = content;
    }
  }
  const directory = join(project.directory, folder);
  writeTree(directory, { ...files, ...compiled });
  return { directory, compiled, warnings };
}
