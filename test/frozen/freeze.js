// node test/frozen/freeze.js <format> <kind> [--options <the plugin's, as JSON>] [--from <a built checkout>]
// Compiles a frozen program's source into a new folder. docs/contributing/formats.md has the steps.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import {
  buildWithVite,
  compileTree,
  createProject,
  createViteServer,
  loadBundler,
  NO_PORT,
  readTree,
  removeProjects,
  repositoryRoot,
  runNode,
  runWebpack,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { FROZEN, partOf } from "./layout.js";
import { servedName } from "./vite.js";

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { options: { type: "string", default: "{}" }, from: { type: "string", default: repositoryRoot } },
});
const options = JSON.parse(values.options);
const requireCompiler = createRequire(resolve(values.from, "package.json"));
const TRANSFORM = "@phase-imports/babel-plugin-transform";
const LOADER = `${TRANSFORM}/webpack-loader`;

function withBabel(project, { plugin, ...babel } = {}) {
  const plugins = [[requireCompiler.resolve(TRANSFORM), { ...options, ...plugin }], ...(babel.plugins ?? [])];
  return readTree(compileTree(project, "out", { ...babel, place: "nowhere", plugins }).directory);
}

/** Each module under main.js as the plugin leaves it in Vite's development server, but for the runtime. */
async function asServed({ source }, environmentName) {
  // The ids of some generated modules end in a path, in base64.
  const withoutRoot = (text) =>
    text.replaceAll(source, "").replace(/(?<=signal\/\w+\/)[\w-]+/g, (encoded) => {
      const path = Buffer.from(encoded, "base64url").toString();
      return Buffer.from(path.replace(source, "")).toString("base64url");
    });
  const files = {};
  const urls = new Set(["/main.js"]);
  function record(code, id) {
    const name = servedName(id, source);
    if (!name) return;
    files[withoutRoot(name)] = withoutRoot(code);
    for (const [, url] of code.matchAll(/(?:import|from)[ (]"(\/(?!@vite\/).*?)"/g))
      urls.add(url.replace("/@id/__x00__", "\0"));
  }
  const recorder = { name: "record", transform: { order: "post", handler: record } };
  const plugins = [requireCompiler(`${TRANSFORM}/vite`)(options), recorder];
  const vite = { ...NO_PORT, plugins };
  const { server } = await createViteServer(source, { bare: true, vite, watch: null });
  try {
    for (const url of urls) await server.environments[environmentName].transformRequest(url);
  } finally {
    await server.close();
  }
  return files;
}

/** The entry point of the runtime that a request names, by the package's name or by a path. */
function runtimeIn(request) {
  const entry = /(?:phase-imports|runtime(?:\/dist\/\w+)?)\/(v\d+\/[\w-]+)(?:\.m?js)?$/.exec(request)?.[1];
  return entry && `@phase-imports/runtime/${entry}`;
}

/** A bundle holds the modules that the loader generated. The runtime stays outside it. */
async function asBundle(project) {
  const { ProvidePlugin } = await loadBundler("webpack");
  const config = webpackConfig(project, "out", {
    babel: { place: "nowhere", plugins: [[requireCompiler.resolve(TRANSFORM), options]] },
    output: { pathinfo: false },
    optimization: { moduleIds: "deterministic", chunkIds: "deterministic" },
    resolveLoader: { alias: { [LOADER]: requireCompiler.resolve(LOADER) } },
    externals: async ({ request }) => runtimeIn(request) && `commonjs ${runtimeIn(request)}`,
    plugins: [new ProvidePlugin({ provided: "./async.js" })],
  });
  const { directory, errors } = await runWebpack(config);
  if (errors.length > 0) throw new Error(errors.join("\n"));
  return readTree(directory);
}

/** The same for Vite's build. */
async function asRolldownBundle(project) {
  const directory = join(project.directory, "out");
  const resolveId = { order: "pre", handler: (id) => runtimeIn(id) && { id: runtimeIn(id), external: true } };
  const plugins = [{ name: "runtime", enforce: "pre", resolveId }, requireCompiler(`${TRANSFORM}/vite`)(options)];
  const build = { rolldownOptions: { experimental: { attachDebugInfo: "none" } } };
  await buildWithVite(project, directory, { bare: true, vite: { plugins, build } });
  return readTree(directory);
}

/** What Jest runs under the Jest entry, with the runtime named by its package. */
async function asWrappedByJest({ source, directory, write }) {
  const names = Object.keys(readTree(source)).filter((name) => name.endsWith(".js"));
  const entry = JSON.stringify(requireCompiler.resolve(`${TRANSFORM}/jest`));
  write({
    "main.test.js": 'test("main", () => void require("./main.js"));',
    "jest.config.cjs": `module.exports = require(${entry})({
      transform: { "/src/.*js$": ["babel-jest", { configFile: false, plugins: ["@babel/plugin-transform-modules-commonjs"] }] },
    }, ${values.options});`,
  });
  const cache = join(directory, "cache");
  await runNode([requireCompiler.resolve("jest/bin/jest"), "--runInBand", `--cacheDirectory=${cache}`], {
    cwd: source,
  });
  const cached = Object.entries(readTree(cache));
  // Jest's cache has a checksum on the first line.
  const codeOf = (name) => String(cached.find(([path]) => new RegExp(`/${name.slice(0, -3)}_\\w+$`).test(path))[1]);
  const tidy = (code) =>
    code
      .replace(/^.*\n|\/\/# sourceMappingURL.*/g, "")
      .replace(/"\/[^"]*"/g, (path) => JSON.stringify(runtimeIn(JSON.parse(path))));
  return {
    "package.json": '{ "name": "app" }\n',
    ...Object.fromEntries(names.map((name) => [name, tidy(codeOf(name))])),
  };
}

const asModules = (name) => ({ name, supportsStaticESM: true, supportsDynamicImport: true });

const COMPILERS = {
  esm: (project) => withBabel(project),
  commonjs: (project) =>
    withBabel(project, {
      packageType: "commonjs",
      presets: [["@babel/preset-env", { targets: { node: "20" }, modules: "commonjs" }]],
    }),
  exact: (project) => withBabel(project, { plugin: { mode: "exact", entries: ["main.js", "job.js"] } }),
  eager: (project) => withBabel(project, { plugin: { host: "eager" } }),
  webpack: (project) => withBabel(project, { caller: asModules("babel-loader") }),
  jest: (project) => withBabel(project, { caller: asModules("babel-jest") }),
  metro: (project) => withBabel(project, { caller: asModules("metro") }),
  "vite-runner": (project) => asServed(project, "ssr"),
  "vite-browser": (project) => asServed(project, "client"),
  wrapped: asWrappedByJest,
  bundle: asBundle,
  rolldown: asRolldownBundle,
  // What calls the linker is the compiler's own createModuleSource.
  created: (project) => ({
    ...withBabel(project),
    "compile.cjs": readFileSync(requireCompiler.resolve(`${TRANSFORM}/compile`)),
  }),
};

const [format, kind] = positionals;
if (!Object.hasOwn(COMPILERS, kind)) throw new Error(`Name a format and one of: ${Object.keys(COMPILERS).join(", ")}.`);
const folder = join(FROZEN, format, kind);
if (existsSync(folder)) throw new Error(`${folder} is frozen already.`);
try {
  writeTree(folder, await COMPILERS[kind](createProject(readTree(partOf(format, kind, "source")))));
} finally {
  removeProjects();
}
