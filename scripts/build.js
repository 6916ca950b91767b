// Builds one package, or the root's all-in-one entry points: node scripts/build.js <name>
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const root = fileURLToPath(new URL("..", import.meta.url));
const packageDirectory = (name) => join(root, "packages", name);

function clean(directory) {
  rmSync(join(directory, "dist"), { recursive: true, force: true });
  mkdirSync(join(directory, "dist"));
}

function emitTypes(directory, folder = "types") {
  const tsc = require.resolve("typescript/bin/tsc");
  // `npm run typecheck` does the checking.
  const flags = [
    "--noEmit",
    "false",
    "--noCheck",
    "--emitDeclarationOnly",
    "--outDir",
    join(directory, "dist", folder),
  ];
  execFileSync(process.execPath, [tsc, "-p", directory, ...flags], { stdio: "inherit" });
}

function markCommonJS(directory) {
  writeFileSync(join(directory, "package.json"), `{ "type": "commonjs" }\n`);
}

/** The plugin leaves a file that starts with this alone. */
const RUNTIME_BANNER = "// @phase-imports/runtime";

const KEEP_FROM_AUTOMOCK = `// Jest's automock hands out a collection as it is.
if ("filename" in module && !("load" in module)) {
  const exported = module.exports;
  Object.defineProperty(exported, Symbol.toStringTag, { value: "Map" });
}`;

/** Each entry point is one file, since every file that Node loads costs start-up time. */
async function buildRuntime(directory) {
  const source = join(directory, "src");
  const formats = ["v1", "v2", "v3"].flatMap((folder) =>
    readdirSync(join(source, folder)).map((file) => `${folder}/${basename(file, ".ts")}`),
  );
  const entries = ["index", "iterator-includes/index", "iterator-includes/auto", "too-new", "trace", ...formats];
  const platformSpecific = [
    "v1/webpack",
    "v2/bundle",
    "v3/webpack",
    "v1/linker",
    "v1/exact",
    "v1/exact-worker",
    "v1/imports-entry",
  ];

  const bundle = (names, platform, format, folder) =>
    build({
      entryPoints: names.map((name) => ({ in: join(source, `${name}.ts`), out: name })),
      outdir: join(directory, "dist", folder),
      absWorkingDir: directory,
      bundle: true,
      format,
      // For CommonJS, "node" adds the hints by which Node finds named exports.
      platform: format === "cjs" ? "node" : "neutral",
      target: "es2020",
      supported: { "dynamic-import": true, "import-attributes": true },
      alias: { "#platform": join(source, "platform", platform, "platform.ts") },
      // The installed method should be the exported one.
      external: ["./index.js"],
      banner: { js: RUNTIME_BANNER },
      ...(format === "cjs" && {
        footer: { js: KEEP_FROM_AUTOMOCK },
        define: { "import.meta.url": "moduleURL", "import.meta.webpackHot": "module.hot" },
        inject: [join(root, "scripts/module-url.js")],
      }),
      logLevel: "warning",
    });
  await Promise.all([
    bundle(
      entries.filter((name) => !name.includes("/commonjs")),
      "node",
      "esm",
      "esm",
    ),
    bundle(entries, "node", "cjs", "cjs"),
    bundle(platformSpecific, "web", "esm", "web"),
    bundle(["v1/linker"], "web", "cjs", "cjs/web"),
  ]);
  markCommonJS(join(directory, "dist/cjs"));
  // The root package ships this folder without the runtime's manifest, and bundlers need these two fields.
  const { type, sideEffects } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
  writeFileSync(join(directory, "dist/package.json"), `${JSON.stringify({ type, sideEffects })}\n`);
  // Beside the code, which keeps them out of `exports`: Node parses that again for each file that imports the runtime.
  emitTypes(directory, "esm");
  for (const folder of ["cjs", "web", "cjs/web"]) {
    const filter = (path) => !path.endsWith(".js");
    cpSync(join(directory, "dist/esm"), join(directory, "dist", folder), { recursive: true, filter });
  }
}

function buildPlugin(directory, entryPoints, options = {}) {
  return build({
    entryPoints,
    outdir: join(directory, "dist"),
    absWorkingDir: directory,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20.19",
    packages: "external",
    logLevel: "warning",
    ...options,
    define: { VISITOR_KEYS: JSON.stringify(require("@babel/types").VISITOR_KEYS), ...options.define },
  });
}

const TRANSFORM_ENTRIES = ["index", "compile", "webpack-loader", "vite", "esbuild"];
/** Only the product loads these, by their paths. */
const PRIVATE_ENTRIES = ["register-compiler", "trace-advice"];

/** An ES module, since `--import` of CommonJS has Node load a lexer first. */
const buildRegister = (directory, define, extension) =>
  buildPlugin(directory, [join(packageDirectory("babel-plugin-transform"), "src/register.ts")], {
    format: "esm",
    outExtension: { ".js": ".mjs" },
    define: { ...define, OWN_URL: "import.meta.url", COMMONJS_EXTENSION: JSON.stringify(extension) },
  });

const builders = {
  runtime: buildRuntime,
  async "babel-plugin-syntax"(directory) {
    await buildPlugin(directory, ["src/index.ts"]);
    emitTypes(directory);
  },
  async "babel-plugin-transform"(directory) {
    const define = {
      RUNTIME_PACKAGE: '"@phase-imports/runtime"',
      TRANSFORM_PACKAGE: '"@phase-imports/babel-plugin-transform"',
    };
    await buildPlugin(
      directory,
      [...TRANSFORM_ENTRIES, ...PRIVATE_ENTRIES].map((name) => `src/${name}.ts`),
      { define },
    );
    await buildRegister(directory, define, ".js");
    emitTypes(directory);
  },
  /** A git install has no way to the scoped packages, so the root gets a copy that names only itself. */
  async root(directory) {
    const transform = packageDirectory("babel-plugin-transform");
    const entries = Object.fromEntries(TRANSFORM_ENTRIES.map((name) => [name === "index" ? "babel" : name, name]));
    const ownPackages = {
      name: "own-packages",
      setup({ onResolve }) {
        onResolve({ filter: /^@phase-imports\/babel-plugin-syntax$/ }, () => ({
          path: join(packageDirectory("babel-plugin-syntax"), "src/index.ts"),
        }));
        onResolve({ filter: /^@phase-imports\/runtime/ }, ({ path }) => ({ path: path.slice(1), external: true }));
      },
    };
    const define = { RUNTIME_PACKAGE: '"phase-imports/runtime"', TRANSFORM_PACKAGE: '"phase-imports"' };
    await buildRegister(directory, define, ".cjs");
    const entryPoints = [...Object.entries(entries), ...PRIVATE_ENTRIES.map((name) => [name, name])].map(
      ([out, name]) => ({ in: join(transform, `src/${name}.ts`), out }),
    );
    await buildPlugin(directory, entryPoints, {
      plugins: [ownPackages],
      define,
      // With a package.json of their own, these files could not reach the runtime by the package's name.
      outExtension: { ".js": ".cjs" },
    });
    mkdirSync(join(directory, "dist/types"));
    markCommonJS(join(directory, "dist/types"));
    for (const name of [...Object.values(entries), "options", "plugin"]) {
      const types = readFileSync(join(transform, `dist/types/${name}.d.ts`), "utf8");
      writeFileSync(
        join(directory, `dist/types/${name}.d.ts`),
        types.replaceAll('from "@phase-imports/', 'from "phase-imports/'),
      );
    }
  },
};

const name = process.argv[2];
const directory = name === "root" ? root : packageDirectory(name);
clean(directory);
await builders[name](directory);
