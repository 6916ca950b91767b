// The two Babel plugins, and the root package's copy of them.
import { hash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { bundle } from "./bundle.js";
import { declarationsOf } from "./declarations.js";
import { markCommonJS, packageDirectory, write } from "./paths.js";
import { visitorKeys } from "./visitor-keys.js";

const syntax = packageDirectory("babel-plugin-syntax");
const transform = packageDirectory("babel-plugin-transform");
/** The source of each file in `dist`. */
const SOURCES = {
  index: "index",
  compile: "exact/create-module-source",
  "webpack-loader": "tools/webpack/index",
  vite: "tools/vite/index",
  esbuild: "tools/esbuild/index",
  jest: "tools/jest/index",
  "jest-transformer": "tools/jest/transformer",
  register: "tools/register/index",
  "register-hook": "tools/register/hook",
  "register-compiler": "tools/register/compiler-entry",
  "trace-advice": "tools/trace/index",
};
const sourceOf = (name) => join(transform, "src", `${SOURCES[name] ?? name}.ts`);

/** These share their code. Only the product loads the last three, by their paths. */
const ENTRIES = [
  "index",
  "webpack-loader",
  "vite",
  "esbuild",
  "jest",
  "jest-transformer",
  "register-compiler",
  "trace-advice",
];
const TYPED = ["index", "compile", "webpack-loader", "vite", "esbuild", "jest"].map((name) => SOURCES[name]);

const isPackage = (specifier) => !/^[.\0]/.test(specifier) && !isAbsolute(specifier);

function bundleForNode({ define, plugins = [], output, ...input }) {
  // An import of one that goes unused is dropped, which keeps Node's modules out of `/compile`.
  const dependencies = {
    name: "dependencies",
    resolveId: (id) => (isPackage(id) ? { id, external: true, moduleSideEffects: false } : null),
  };
  return bundle({
    cwd: transform,
    platform: "node",
    transform: { target: "node20.19", define },
    plugins: [...plugins, dependencies],
    ...input,
    output: { format: "cjs", esModule: "if-default-prop", ...output },
  });
}

/**
 * Leads each import of a part of Babel to the copy that the user's @babel/core has.
 *
 * @param mayBeBundled Adds a literal `require`, for a bundler to follow.
 */
function usersBabel({ mayBeBundled = false } = {}) {
  const PREFIX = "\0users-babel/";
  return {
    name: "users-babel",
    resolveId(specifier, importer) {
      const part = /^@babel\/(types|parser|traverse|template|generator)$/.exec(specifier)?.[1];
      return part && !importer.startsWith(PREFIX) ? PREFIX + part : null;
    },
    load(id) {
      if (!id.startsWith(PREFIX)) return null;
      const name = JSON.stringify(`@babel/${id.slice(PREFIX.length)}`);
      const parts = `require(${JSON.stringify(sourceOf("babel-parts"))})`;
      const part = `${parts}.fromCore(${name})${mayBeBundled ? ` ?? require(${name})` : ""}`;
      const backports = `require(${JSON.stringify(join(syntax, "src/phase-calls.ts"))})`;
      return `module.exports = ${id.endsWith("parser") ? `${backports}.withPhaseCalls(${part})` : part};`;
    },
  };
}

/** The source has `require("./a.js")` for what it loads late. A chunk would be loaded up front, so that gets a file. */
function lateFiles(extension) {
  return {
    name: "late-files",
    async resolveId(specifier, importer, { kind }) {
      if (kind !== "require-call" || !specifier.startsWith(".")) return null;
      const { id } = await this.resolve(specifier, importer);
      const name = relative(join(transform, "src"), id)
        .match(/[\w-]+/g)
        .slice(0, -1)
        .join("-");
      this.emitFile({ type: "chunk", id, fileName: `late-${name}${extension}` });
      return { id: `./late-${name}${extension}`, external: "absolute" };
    },
  };
}

/**
 * Puts what the Vite and esbuild plugins use in three files, by when it is needed. Left alone, Rolldown makes a file
 * for each combination of importers, and each costs time to load.
 */
function sharedFileOf(id, graph) {
  const users = new Set([id]);
  for (const user of users) for (const importer of graph.getModuleInfo(user)?.importers ?? []) users.add(importer);
  const isUsedBy = (...names) => names.some((name) => users.has(sourceOf(name)));
  if (isUsedBy("vite", "esbuild")) return "startup";
  const isForText = [...users].some((user) => /tools.(vite|esbuild|bundlers.rewrite)/.test(user));
  if (!isForText) return null;
  return isUsedBy("index", "webpack-loader", "register-compiler") ? "analysis" : "text";
}

/** For the caches of compiled code: a reinstall of the same code keeps them, and any other code does not. */
function digestOfSource() {
  const files = readdirSync(join(transform, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const texts = files.sort().map((name) => readFileSync(join(transform, "src", name), "utf8"));
  return hash("sha1", texts.join("\0")).slice(0, 12);
}

async function buildEntries(dist, { runtimePackage, transformPackage, main, extension, plugins = [] }) {
  const define = {
    RUNTIME_PACKAGE: JSON.stringify(runtimePackage),
    TRANSFORM_PACKAGE: JSON.stringify(transformPackage),
    COMMONJS_EXTENSION: JSON.stringify(extension),
    BABEL_PLUGIN_FILE: JSON.stringify(main + extension),
    VERSION: JSON.stringify(digestOfSource()),
    VISITOR_KEYS: JSON.stringify(visitorKeys()),
  };
  await Promise.all([
    bundleForNode({
      input: Object.fromEntries(ENTRIES.map((name) => [name === "index" ? main : name, sourceOf(name)])),
      define,
      plugins: [...plugins, usersBabel(), lateFiles(extension)],
      output: {
        dir: dist,
        entryFileNames: `[name]${extension}`,
        chunkFileNames: `shared-[name]${extension}`,
        codeSplitting: {
          includeDependenciesRecursively: false,
          groups: [{ name: sharedFileOf, minShareCount: 2 }],
        },
      },
    }),
    // One file with nothing of Node's in it, since it may be bundled for a browser.
    bundleForNode({
      input: sourceOf("compile"),
      define,
      plugins: [...plugins, usersBabel({ mayBeBundled: true })],
      output: { file: join(dist, `compile${extension}`), esModule: true },
    }),
    // One file, for a warm run.
    bundleForNode({
      input: sourceOf("register-hook"),
      define,
      plugins,
      output: { file: join(dist, `register-hook${extension}`) },
    }),
    // An ES module, since `--import` of CommonJS has Node load a lexer first.
    bundleForNode({
      input: sourceOf("register"),
      define: { ...define, OWN_META: "import.meta" },
      plugins,
      output: { file: join(dist, "register.mjs"), format: "esm", polyfillRequire: false },
    }),
  ]);
}

function writeDeclarations(dist, declarations, rename = (text) => text) {
  for (const [file, text] of declarations) write(join(dist, "types", file), rename(text));
}

export async function buildSyntax(dist) {
  await bundleForNode({ cwd: syntax, input: "./src/index.ts", output: { file: join(dist, "index.js") } });
  writeDeclarations(dist, declarationsOf(syntax, ["index"]));
}

export async function buildTransform(dist) {
  await buildEntries(dist, {
    runtimePackage: "@phase-imports/runtime",
    transformPackage: "@phase-imports/babel-plugin-transform",
    main: "index",
    extension: ".js",
  });
  writeDeclarations(dist, declarationsOf(transform, TYPED));
}

/** A git install has no way to the scoped packages, so the root gets a copy that names only itself. */
export async function buildRoot(dist) {
  const ownPackages = {
    name: "own-packages",
    resolveId(specifier) {
      if (specifier === "@phase-imports/babel-plugin-syntax") return join(syntax, "src/index.ts");
      return specifier.startsWith("@phase-imports/runtime") ? { id: specifier.slice(1), external: true } : null;
    },
  };
  await buildEntries(dist, {
    runtimePackage: "phase-imports/runtime",
    transformPackage: "phase-imports",
    main: "babel",
    // With a package.json of their own, these files could not reach the runtime by the package's name.
    extension: ".cjs",
    plugins: [ownPackages],
  });
  markCommonJS(join(dist, "types"));
  writeDeclarations(dist, declarationsOf(transform, TYPED), (text) =>
    text.replaceAll('from "@phase-imports/', 'from "phase-imports/'),
  );
}
