import { createRequire } from "node:module";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import babel from "@babel/core";
import { readTree, writeTree } from "./project.js";

const require = createRequire(import.meta.url);

export const SOURCE_FILE = /\.(m?js|jsx|tsx?)$/;

/** Options for Babel: the plugin, and nothing from the repository's own configuration. */
export function babelOptions(root, { plugin = {}, plugins = [], presets = [], ...rest } = {}) {
  const transform = [require.resolve("@phase-imports/babel-plugin-transform"), plugin];
  return {
    root,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    plugins: [transform, ...plugins],
    presets,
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

export function compileFile(project, name, options) {
  const { value, warnings } = captureWarnings(() =>
    babel.transformFileSync(join(project.source, name), babelOptions(project.source, options)),
  );
  return { ...value, warnings };
}

/** Compiles a project file by file into a new folder, as `babel src --out-dir` with `--copy-files` would. */
export function compileTree(project, folder, options = {}) {
  const {
    packageType,
    isCompiled = (name) => SOURCE_FILE.test(name) && !name.includes("node_modules/"),
    ...rest
  } = options;
  const files = {};
  const compiled = {};
  const warnings = [];
  for (const [name, content] of Object.entries(readTree(project.source))) {
    if (isCompiled(name)) {
      const result = compileFile(project, name, rest);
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
