import { join } from "node:path";
import { bundleCompiled, runWebpack, webpackConfig } from "./bundlers.js";
import { captureWarnings, compileTree } from "./compile.js";
import { buildWithEsbuild, buildWithVite } from "./plugins.js";
import { readTree, runNode, writeTree } from "./project.js";

const toCommonJS = ["@babel/preset-env", { targets: { node: "20" }, modules: "commonjs" }];

const exactly = ({ entry = "main.js", babel = {} }) => ({
  ...babel,
  plugin: { mode: "exact", entries: [entry], ...babel.plugin },
});

function throughWebpack(bundler, config, mode = "host") {
  return async (project, name, options) => {
    const babel = mode === "exact" ? exactly(options) : options.babel;
    const { bundlerPath, loaderPath } = options;
    const settings = { ...config, babel, loaderPath, entry: `./${options.entry ?? "main.js"}`, ...options.webpack };
    const { value, warnings } = await captureWarnings(() =>
      runWebpack(webpackConfig(project, name, settings), bundler, bundlerPath),
    );
    if (value.errors.length > 0 && !options.allowErrors) throw new Error(value.errors.join("\n"));
    return { directory: value.directory, warnings: [...warnings, ...value.warnings], main: "main.js" };
  };
}

function exactThrough(bundler) {
  return async (project, name, options) => {
    const compiled = compileTree(project, `${name}-input`, exactly(options));
    const directory = join(project.directory, name);
    const warnings = await bundleCompiled[bundler](join(compiled.directory, "main.js"), directory);
    writeTree(directory, { "package.json": '{ "type": "module" }' });
    return { directory, warnings: [...compiled.warnings, ...warnings] };
  };
}

function throughPlugin(bundle, settings = {}) {
  return async (project, name, { entry, babel = {}, ...options }) => {
    const directory = join(project.directory, name);
    const esbuild = { ...settings, ...options.esbuild };
    const { value, warnings } = await captureWarnings(() =>
      bundle(project, directory, { ...options, entry, plugin: babel.plugin, esbuild }),
    );
    writeTree(directory, { "package.json": `{ "type": "${esbuild.format === "cjs" ? "commonjs" : "module"}" }` });
    return { directory, warnings: [...warnings, ...value], main: "main.js" };
  };
}

/** No build: the main file starts Vite's development server, and runs the entry as its SSR does. */
function inViteRunner(project, name, { entry = "main.js", babel = {} }) {
  const directory = join(project.directory, name);
  const parts = [new URL("plugins.js", import.meta.url), project.source, `/${entry}`, babel.plugin ?? {}].map((part) =>
    JSON.stringify(part),
  );
  const main = `import { runInVite } from ${parts.shift()}; await runInVite(${parts.join()});`;
  writeTree(directory, { "main.mjs": main });
  return { directory, warnings: [], main: "main.mjs" };
}

/** Every way to get from a project's sources to something that Node runs. */
const builders = {
  esm: (project, name, { babel }) => compileTree(project, name, babel),
  commonjs: (project, name, { babel = {} }) =>
    compileTree(project, name, { ...babel, packageType: "commonjs", presets: [toCommonJS, ...(babel.presets ?? [])] }),
  webpack: throughWebpack("webpack", {}),
  "webpack-production": throughWebpack("webpack", { mode: "production" }),
  "webpack-commonjs": (project, name, { babel = {}, ...options }) => {
    // The bundler reads no `require` in a package of ES modules.
    for (const [file, content] of Object.entries(readTree(project.source))) {
      if (file.endsWith("package.json"))
        project.write({ [file]: String(content).replace(/"type": *"module"/, '"type": "commonjs"') });
    }
    return throughWebpack("webpack", {})(project, name, {
      ...options,
      babel: { ...babel, presets: [toCommonJS, ...(babel.presets ?? [])] },
    });
  },
  rspack: throughWebpack("rspack", {}),
  "rspack-production": throughWebpack("rspack", { mode: "production" }),
  vite: throughPlugin(buildWithVite),
  "vite-runner": inViteRunner,
  esbuild: throughPlugin(buildWithEsbuild),
  "esbuild-splitting": throughPlugin(buildWithEsbuild, { splitting: true, minify: true }),
  "esbuild-commonjs": throughPlugin(buildWithEsbuild, { format: "cjs", banner: { js: '"use strict";' } }),
  exact: (project, name, options) => compileTree(project, name, exactly(options)),
  "exact-webpack": throughWebpack("webpack", { mode: "production" }, "exact"),
  "exact-rollup": exactThrough("rollup"),
  "exact-esbuild": exactThrough("esbuild"),
  "exact-vite": exactThrough("vite"),
};

export const OUTPUTS = Object.keys(builders);

/**
 * @param options `entry` (main.js), `babel` (options, with the plugin's under `plugin`) and `webpack` (configuration).
 * `bundlerPath` is the folder of another version of webpack, rspack, esbuild or Vite, and `loaderPath` of babel-loader.
 * @returns the folder, the path of its `main` file, and the build's warnings.
 */
export async function build(project, output, options = {}) {
  const built = await builders[output](project, output, options);
  const main = built.main ?? (options.entry ?? "main.js").replace(/\.(jsx|tsx?)$/, ".js");
  return { ...built, main: join(built.directory, main) };
}

export async function buildAndRun(project, output, options = {}) {
  const built = await build(project, output, options);
  return {
    ...built,
    ...(await runNode([...(options.nodeFlags ?? []), built.main], { cwd: built.directory, node: options.node })),
  };
}
