// Builds with this project's own plugins for Vite and esbuild. Each writes `main.js` and returns its warnings.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);

export const vitePlugin = (options) => require("@phase-imports/babel-plugin-transform/vite")(options);
export const esbuildPlugin = (options) => require("@phase-imports/babel-plugin-transform/esbuild")(options);

function esbuildOptions(project, outdir, { entry = "main.js", plugin, bare, esbuild } = {}) {
  return {
    absWorkingDir: project.source,
    entryPoints: [{ in: entry, out: "main" }],
    outdir,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "silent",
    plugins: bare ? [] : [esbuildPlugin(plugin)],
    ...esbuild,
  };
}

/** @param path The folder of another version's package. */
const load = (name, path) => import(path ? pathToFileURL(createRequire(`${path}/`).resolve(name)).href : name);

export async function buildWithEsbuild(project, outdir, options = {}) {
  const { build } = await load("esbuild", options.bundlerPath);
  return (await build(esbuildOptions(project, outdir, options))).warnings.map(({ text }) => text);
}

export const esbuildContext = async (...args) => (await import("esbuild")).context(esbuildOptions(...args));

/** For Node, unless `vite` says otherwise. */
async function startVite(project, outDir, { entry = "main.js", plugin, bare, vite = {}, bundlerPath }, onwarn) {
  const { build, mergeConfig } = await load("vite", bundlerPath);
  const config = {
    root: project.source,
    configFile: false,
    logLevel: "silent",
    plugins: bare ? [] : [vitePlugin(plugin)],
    ssr: { noExternal: true },
    build: {
      ssr: join(project.source, entry),
      outDir,
      rolldownOptions: { output: { entryFileNames: "main.js" }, onwarn },
    },
  };
  return await build(mergeConfig(config, vite));
}

export async function buildWithVite(project, outDir, options = {}) {
  const warnings = [];
  await startVite(project, outDir, options, ({ message }) => warnings.push(message));
  return warnings;
}

export const watchWithVite = (project, outDir) =>
  startVite(project, outDir, { vite: { build: { watch: {} } } }, () => {});

/** Vite's development server, not yet listening. Its warnings collect in `warnings`. */
export async function createViteServer(root, { plugin, vite = {}, watch, bare } = {}) {
  const { createLogger, createServer, mergeConfig } = await import("vite");
  const warnings = [];
  const customLogger = { ...createLogger("silent"), warn: (message) => warnings.push(message) };
  const config = {
    root,
    cacheDir: join(root, "node_modules/.vite"),
    configFile: false,
    customLogger,
    plugins: bare ? [] : [vitePlugin(plugin)],
    server: { host: "127.0.0.1", port: 0, watch },
  };
  return { server: await createServer(mergeConfig(config, vite)), warnings };
}

/** For a development server that no browser visits. */
export const NO_PORT = { server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } };

export async function runInVite(root, entry, plugin) {
  const vite = { ...NO_PORT, ssr: { noExternal: true } };
  const { server, warnings } = await createViteServer(root, { plugin, vite, watch: null });
  process.once("beforeExit", () => {
    for (const warning of warnings) console.warn(`PhaseImportsWarning: ${warning.replaceAll("\n", " ")}`);
    void server.close();
  });
  await server.environments.ssr.runner.import(entry);
}

export const reactPlugin = async () => (await import("@vitejs/plugin-react")).default();
