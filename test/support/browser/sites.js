import { createHash } from "node:crypto";
import { join } from "node:path";
import { build, createProject, createViteServer, repositoryRoot, runNode, writeTree } from "../harness/index.js";

const runtime = join(repositoryRoot, "packages/runtime/dist");

const RUNTIME_IMPORTS = {
  "@phase-imports/runtime": "/runtime/esm/index.js",
  "@phase-imports/runtime/v1/node": "/runtime/esm/v1/node.js",
  "@phase-imports/runtime/v1/exact": "/runtime/web/v1/exact.js",
  "@phase-imports/runtime/v1/imports-entry": "/runtime/esm/v1/imports-entry.js",
};

const html = (head) => `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${head}`;
const moduleScript = (file) => `<script type="module" src="./${file}"></script>`;
const mainOf = ({ entry = "main.js" }) => entry.replace(/\.(jsx|tsx?)$/, ".js");

function site({ directory, warnings }, head, headers) {
  writeTree(directory, { "index.html": html(head) });
  return { mounts: { "/runtime/": runtime, "/": directory }, directory, warnings, headers };
}

/** Compiled files as they are, with an import map, under a policy that forbids `eval`. */
function unbundled(output) {
  return async (project, options) => {
    const map = JSON.stringify({ imports: { ...RUNTIME_IMPORTS, ...options.imports } });
    const hash = createHash("sha256").update(map).digest("base64");
    return site(
      await build(project, output, options),
      `<script type="importmap">${map}</script>${moduleScript(mainOf(options))}`,
      { "content-security-policy": `default-src 'self' data:; script-src 'self' 'wasm-unsafe-eval' 'sha256-${hash}'` },
    );
  };
}

function packed(output) {
  return async (project, options) => {
    const built = await build(project, output, { ...options, webpack: { target: "web", ...options.webpack } });
    return site(built, options.webpack?.output?.module ? moduleScript("main.js") : '<script src="./main.js"></script>');
  };
}

/** Compiles in exact mode, and then bundles that. */
export async function bundleExact(project, bundler, platform, options = {}) {
  const compiled = await build(project, "exact", options);
  writeTree(compiled.directory, { "index.html": html(moduleScript(mainOf(options))) });
  const directory = join(project.directory, `${bundler}-${platform}`);
  const script = join(repositoryRoot, "test/support/browser/bundle.js");
  const { status, stderr } = await runNode([script, bundler, platform, compiled.directory, directory]);
  if (status !== 0) throw new Error(stderr);
  writeTree(directory, { "package.json": '{ "type": "module" }' });
  return { directory, warnings: [...compiled.warnings, ...(stderr ? [stderr] : [])] };
}

function split(bundler) {
  return async (project, options) => {
    const built = await bundleExact(project, bundler, "browser", options);
    // Vite writes the page itself.
    return bundler === "vite" ? { ...built, mounts: { "/": built.directory } } : site(built, moduleScript("main.js"));
  };
}

function withPage(project, options) {
  project.write({ "index.html": html(`<div id="root"></div>${moduleScript(options.entry ?? "main.js")}`) });
  return project;
}

async function viteBuild(project, options) {
  const vite = { build: { ssr: false, minify: false, assetsInlineLimit: 0 }, ...options.vite };
  const built = await build(withPage(project, options), "vite", { ...options, vite });
  return { ...built, mounts: { "/": built.directory } };
}

async function viteDevelopment(project, options) {
  const { server, warnings } = await createViteServer(withPage(project, options).source, options);
  await server.listen();
  const origin = `http://127.0.0.1:${server.httpServer.address().port}`;
  return { warnings, server: { origin, close: () => server.close() } };
}

async function esbuildForTheWeb(project, options) {
  const built = await build(project, "esbuild-splitting", {
    ...options,
    esbuild: { platform: "browser", ...options.esbuild },
  });
  return site(built, moduleScript("main.js"));
}

/** Named as the harness names the same outputs for Node, so that fixtures' options apply. */
const builders = {
  esm: unbundled("esm"),
  webpack: packed("webpack"),
  "webpack-production": packed("webpack-production"),
  rspack: packed("rspack"),
  vite: viteBuild,
  "vite-dev": viteDevelopment,
  esbuild: esbuildForTheWeb,
  exact: unbundled("exact"),
  "exact-webpack": packed("exact-webpack"),
  "exact-vite": split("vite"),
  "exact-rollup": split("rollup"),
  "exact-esbuild": split("esbuild"),
};

/** Builds a project for the web. Takes the harness's options, and `imports` for the import map. */
export function buildSite(project, output, options = {}) {
  return builders[output](project, options);
}

export function siteOf(files, output, options) {
  return buildSite(createProject(files), output, options);
}
