// Every file that Node loads costs start-up time, and every copy of the code costs size. So an entry point is one
// file where that matters, and the others import it. scripts/install/packages.js holds the limit on the size.
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { bundle } from "./bundle.js";
import { declarationsOf } from "./declarations.js";
import { markCommonJS, packageDirectory, write } from "./paths.js";

const directory = packageDirectory("runtime");
const sourceOf = (name) => join(directory, "src", `${name}.ts`);

/** The plugin leaves a file that starts with this alone. */
const BANNER = "// @phase-imports/runtime";

const KEEP_FROM_AUTOMOCK = `// Jest's automock hands out a collection as it is.
if ("filename" in module && !("load" in module)) {
	const exported = module.exports;
	Object.defineProperty(exported, Symbol.toStringTag, { value: "Map" });
}`;

/** A later format only adds to these entry points, so one file serves both, and `exports` leads there. */
const SUPERSETS = { "v1/node": "v2/node", "v1/commonjs": "v2/commonjs", "v3/webpack": "v4/webpack" };

const NODE = ["v1/node", "v3/node"];
const EXACT = ["v1/linker", "v1/exact", "v1/exact-worker"];
const BUNDLE = ["v2/bundle", "v1/webpack"];
const ALONE = ["index", "too-new", "v1/imports-entry", "v2/any", "v2/metro", "v2/vite", "v3/vite", "v3/webpack"];
const ITERATOR = ["iterator-includes/index", "iterator-includes/auto"];

/**
 * For each folder of `dist`, the sets of entry points that share their code. One that stands alone is one file.
 * The Vite plugin serves v1/node, v2/bundle, v2/any and v3/vite as virtual modules, so those may import nothing.
 */
const FOLDERS = {
  esm: { format: "esm", platform: "node", sets: [[...NODE, ...EXACT], [...BUNDLE, "v2/jest"], ITERATOR, ...ALONE] },
  web: { format: "esm", platform: "web", sets: [EXACT, BUNDLE, "v1/imports-entry"] },
  cjs: {
    format: "cjs",
    platform: "node",
    sets: [
      [...NODE, ...EXACT, ...BUNDLE, "v2/jest"],
      ITERATOR,
      ...["v1/commonjs", "v3/commonjs-barrels", "v5/jest", "v5/register", "trace", ...ALONE],
    ],
  },
  "cjs/web": { format: "cjs", platform: "web", sets: ["v1/linker"] },
};

/** The files that hold a set's shared code. In turn, each takes these modules and all that they import. */
const HOLDERS = [
  ["v2/bundle", /src.v2.bundle\.ts$/],
  ["v1/node", /src.v2.node\.ts$/],
  ["v1/linker", /src.(v1.linker\.ts$|linker|exact)/],
];

/** Users import the first three, and the transform's `/compile` imports the last. */
const TYPED = ["index", ...ITERATOR, "v1/linker"];

function buildSet(dist, folder, names) {
  const { format, platform } = FOLDERS[folder];
  const holders = HOLDERS.filter(([name]) => names.length > 1 && names.includes(name));
  return bundle({
    cwd: directory,
    input: Object.fromEntries(names.map((name) => [name, sourceOf(SUPERSETS[name] ?? name)])),
    platform: "neutral",
    // Its `paths` would lead every "#platform" to Node's.
    tsconfig: false,
    // A comment with each source file's name would add 20 kB.
    experimental: { attachDebugInfo: "none" },
    resolve: { alias: { "#platform": sourceOf(`platform/${platform}/platform`) } },
    transform: {
      target: "es2020",
      ...(format === "cjs" && {
        define: {
          "import.meta.url": 'process.getBuiltinModule("url").pathToFileURL(__filename).href',
          "import.meta.webpackHot": "module.hot",
        },
      }),
    },
    output: {
      dir: join(dist, folder),
      format,
      // The runtime knows its own frames in a stack by a format's folder.
      chunkFileNames: "v1/shared-[name].js",
      codeSplitting: {
        groups: holders.map(([name, test], index) => ({ name, test, priority: holders.length - index })),
      },
      postBanner: BANNER,
      ...(format === "cjs" && { esModule: true, postFooter: KEEP_FROM_AUTOMOCK }),
    },
  });
}

/** Only compiled code calls the formats' helpers. This is enough for it to pass a type check. */
function untyped(names) {
  const helpers = names.filter((name) => !name.includes("$")).map((name) => `${name}: any`);
  return helpers.length > 0 ? `export declare const ${helpers.join(", ")};\n` : "export {};\n";
}

/** Cached output may name the later format's file by its path. */
function writeAlias(dist, folder, name) {
  const target = JSON.stringify(posix.relative(posix.dirname(SUPERSETS[name]), `${name}.js`));
  const code = folder === "esm" ? `export * from ${target};` : `module.exports = require(${target});`;
  write(join(dist, folder, `${SUPERSETS[name]}.js`), `${BANNER}\n${code}\n`);
  write(join(dist, folder, `${SUPERSETS[name]}.d.ts`), `export * from ${target};\n`);
}

/** Declarations stand beside the code, and so stay out of `exports`, which Node parses again for each importer. */
async function buildFolder(dist, folder) {
  const sets = FOLDERS[folder].sets.map((set) => [set].flat());
  const chunks = (await Promise.all(sets.map((names) => buildSet(dist, folder, names)))).flat();
  const entries = chunks.filter(({ isEntry }) => isEntry);
  for (const { name, exports } of entries) {
    write(join(dist, folder, `${name}.d.ts`), untyped(exports));
    if (SUPERSETS[name]) writeAlias(dist, folder, name);
  }
  const typed = TYPED.filter((name) => sets.flat().includes(name));
  for (const [file, text] of declarationsOf(directory, typed)) write(join(dist, folder, file), text);
}

export async function buildRuntime(dist) {
  await Promise.all(Object.keys(FOLDERS).map((folder) => buildFolder(dist, folder)));
  // An `import` of CommonJS would load Node's lexer, whose cost the trace should see in the program.
  const loadTrace = 'process.getBuiltinModule("module").createRequire(import.meta.url)("../cjs/trace.js");';
  write(join(dist, "esm/trace.js"), `${BANNER}\n${loadTrace}\n`);
  write(join(dist, "esm/trace.d.ts"), untyped([]));
  markCommonJS(join(dist, "cjs"));
  // The root package ships this folder without the runtime's manifest, and bundlers need these two fields.
  const { type, sideEffects } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
  write(join(dist, "package.json"), `${JSON.stringify({ type, sideEffects })}\n`);
}
