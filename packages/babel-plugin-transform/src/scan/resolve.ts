// For where no host can be asked, as while Babel compiles a tree that does not run yet.
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type * as oxc from "oxc-resolver";
import { getOrCreate } from "../memo.js";
import { isInNodeModules, isRelative, SCRIPT_EXTENSIONS, withoutQuery } from "../specifiers.js";
import type { Resolve } from "./module-graph.js";
import type { FoundFile } from "./nodes.js";
import { createSettingsReader } from "./tsconfig.js";
import { unlessThrows } from "../unless-throws.js";

export type Condition = "import" | "require";

/** What a compiled file's name may have been in the source tree. */
const SOURCE_EXTENSIONS = {
  ".js": [".js", ".ts", ".tsx", ".jsx"],
  ".jsx": [".jsx", ".tsx"],
  ".mjs": [".mjs", ".mts", ".js", ".ts"],
  ".cjs": [".cjs", ".cts"],
};

function loadLibrary(): typeof oxc {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A build with no phase syntax never needs it.
    return require("oxc-resolver") as typeof oxc;
  } catch (cause) {
    const advice = "Install the packages again on this machine, with their optional dependencies.";
    throw new Error(`phase-imports cannot load its dependency oxc-resolver. ${advice}`, { cause });
  }
}

/** @param conditions Those of the host, besides Node's own. */
export function createLookUp(condition: Condition, conditions: string[] = []): Resolve<string | undefined> {
  const resolver = new (loadLibrary().ResolverFactory)({
    conditionNames: ["node", "node-addons", "module-sync", condition, ...conditions],
    extensions: [...SCRIPT_EXTENSIONS, ".json"],
    extensionAlias: SOURCE_EXTENSIONS,
    nodePath: false,
  });
  function requestOf(specifier: string): string {
    if (specifier.startsWith("file:")) return fileURLToPath(specifier);
    const isURL = condition === "import" && isRelative(specifier) && /[%?#]/.test(specifier);
    return isURL ? decodeURIComponent(withoutQuery(specifier)) : specifier;
  }
  return (specifier, importer) =>
    isBuiltin(specifier) ? undefined : unlessThrows(() => resolver.sync(dirname(importer), requestOf(specifier)).path);
}

/**
 * The source file that a specifier will name once the tree is compiled, with TypeScript's aliases. It is more lenient
 * than Node, and remembers the disk as it was.
 */
export function createResolver(condition: Condition, conditions?: string[]): Resolve<string | undefined> {
  let lookUp: Resolve<string | undefined> | undefined;
  const settingsOf = createSettingsReader();
  return (specifier, importer) => {
    const find = (request: string): string | undefined =>
      (lookUp ??= createLookUp(condition, conditions))(request, importer);
    const path = find(specifier);
    if (path || isRelative(specifier) || isBuiltin(specifier) || isInNodeModules(importer)) return path;
    return settingsOf(importer)?.aliasesOf?.(specifier).map(find).find(Boolean);
  };
}

const PLAIN_SPECIFIER = /^\.\.?\/[^%?#]*\.m?js$/;

/** A package has many files, and its relative imports name them exactly. */
export function fileInPackage(specifier: string, importer: string): FoundFile | undefined {
  if (!PLAIN_SPECIFIER.test(specifier) || !isInNodeModules(importer)) return undefined;
  const directory = dirname(importer);
  const isSibling = specifier.lastIndexOf("/") === 1;
  return { path: isSibling ? directory + sep + specifier.slice(2) : join(directory, specifier), assumeUnchanged: true };
}

const resolvable = new Map<string, boolean>();

/** Node's own answer, which holds without node_modules too, as under Plug'n'Play. */
export function requiredFile(specifier: string, importer: string): string | undefined {
  return unlessThrows(() => createRequire(importer).resolve(specifier));
}

/** Whether a file can import that package by name. */
export function canResolve(specifier: string, importer: string): boolean {
  const key = `${dirname(importer)}\0${specifier}`;
  // Node would also look in NODE_PATH, which pnpm sets and bundlers ignore.
  const find = (): Resolve<string | undefined> => (process.versions.pnp ? requiredFile : createLookUp("require"));
  return getOrCreate(resolvable, key, () => find()(specifier, importer) !== undefined);
}
