import { createRequire } from "node:module";
import { join } from "node:path";
import { babelOptions, SOURCE_FILE } from "./compile.js";
import { writeTree } from "./project.js";

const require = createRequire(import.meta.url);

/** Nothing but babel-loader, as a user would have it. `loaderPath` is the folder of another version of that. */
export function webpackConfig(project, folder, { babel, entry = "./main.js", output, loaderPath, ...overrides } = {}) {
  const path = join(project.directory, folder);
  writeTree(path, { "package.json": `{ "type": "${output?.module ? "module" : "commonjs"}" }` });
  const rule = {
    test: SOURCE_FILE,
    include: project.source,
    exclude: /node_modules/,
    loader: require.resolve(loaderPath ?? "babel-loader"),
    options: babelOptions(project.source, babel),
  };
  return {
    context: project.source,
    entry,
    mode: "development",
    target: "node",
    devtool: false,
    output: { path, filename: "main.js", ...output },
    resolve: {
      extensions: [".js", ".ts", ".tsx", ".jsx", ".json"],
      extensionAlias: { ".js": [".js", ".ts", ".tsx", ".jsx"] },
    },
    module: { rules: [rule] },
    performance: false,
    ...overrides,
  };
}

/** webpack checks its options with `instanceof`, which one made in Jest's sandbox fails. */
export const nativeRegExp = (pattern) => new RegExp(pattern.source, pattern.flags);

/** @param path The folder of another version's package. */
export async function loadBundler(name, path) {
  if (name !== "rspack") return require(path ?? "webpack");
  return (path ? require(path) : await import("@rspack/core")).rspack;
}

export function problemsOf(stats) {
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  return { errors: errors.map(({ message }) => message), warnings: warnings.map(({ message }) => message) };
}

/** For each build, webpack's minifier would start a thread and load itself there, which takes longer than its work. */
function minifyInThisThread() {
  createRequire(require.resolve("webpack"))("minimizer-webpack-plugin").getAvailableNumberOfCores = () => 0;
}

/** webpack has `extensionAlias` from 5.74, and top-level await by default from 5.83. */
function forOldWebpack({ resolve, experiments, ...config }) {
  const kept = Object.fromEntries(Object.entries(resolve ?? {}).filter(([name]) => name !== "extensionAlias"));
  return { ...config, resolve: kept, experiments: { topLevelAwait: true, ...experiments } };
}

export async function runWebpack(config, bundler = "webpack", bundlerPath) {
  if (bundler === "webpack" && !bundlerPath && config.mode === "production") minifyInThisThread();
  const webpack = await loadBundler(bundler, bundlerPath);
  const isOld = bundler === "webpack" && Number(webpack.version.split(".")[1]) < 83;
  const stats = await new Promise((resolve, reject) =>
    webpack(isOld ? forOldWebpack(config) : config, (error, result) => (error ? reject(error) : resolve(result))),
  );
  return { directory: config.output.path, ...problemsOf(stats) };
}

/** Bundlers that are given exact mode's output. Each writes `main.js` and returns its warnings. */
export const bundleCompiled = {
  async rollup(input, dir) {
    const [{ rollup }, { nodeResolve }] = await Promise.all([import("rollup"), import("@rollup/plugin-node-resolve")]);
    const warnings = [];
    const onwarn = ({ code, message }) => code === "CIRCULAR_DEPENDENCY" || warnings.push(message);
    const bundle = await rollup({ input, plugins: [nodeResolve({ exportConditions: ["node"] })], onwarn });
    await bundle.write({ dir, format: "es" });
    return warnings;
  },
  async esbuild(input, outdir) {
    const { build } = await import("esbuild");
    const { warnings } = await build({
      entryPoints: [input],
      outdir,
      bundle: true,
      format: "esm",
      platform: "node",
      logLevel: "silent",
    });
    return warnings.map(({ text }) => text);
  },
  async vite(input, outDir) {
    const { build } = await import("vite");
    const warnings = [];
    const rolldownOptions = { output: { entryFileNames: "main.js" }, onwarn: ({ message }) => warnings.push(message) };
    await build({
      root: join(input, ".."),
      configFile: false,
      logLevel: "silent",
      ssr: { noExternal: true },
      build: { ssr: input, outDir, rolldownOptions },
    });
    return warnings;
  },
};
