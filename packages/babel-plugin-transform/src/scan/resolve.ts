import { createRequire, isBuiltin } from "node:module";
import { dirname, extname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type * as packageMaps from "resolve.exports";
import { isInNodeModules, isRelative, packageNameOf, SCRIPT_EXTENSIONS, withoutQuery } from "../specifiers.js";
import { createAliasFinder } from "./aliases.js";
import { realPath, stat } from "./disk.js";
import type { FoundFile } from "./nodes.js";
import { ancestors, manifestIn, packageOf, type Package } from "./packages.js";
import { getOrCreate } from "../memo.js";

export type Condition = "import" | "require";

/** What a compiled file's name may have been in the source tree. */
const SOURCE_EXTENSIONS: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts", ".js", ".ts"],
  ".cjs": [".cts"],
};

function* possibleFiles(path: string): Generator<string> {
  yield path;
  const extension = extname(path);
  for (const source of SOURCE_EXTENSIONS[extension] ?? []) yield path.slice(0, -extension.length) + source;
  for (const stem of [path, join(path, "index")]) {
    for (const added of [...SCRIPT_EXTENSIONS, ".json"]) yield stem + added;
  }
}

function findFile(path: string): string | undefined {
  for (const candidate of possibleFiles(path)) {
    // A package's directory has been followed already, and links inside packages are rare.
    if (stat(candidate)?.isFile()) return isInNodeModules(candidate) ? candidate : realPath(candidate);
  }
  return undefined;
}

/** Where a relative specifier points, whether or not there is a file. */
function pathNamedBy(specifier: string, directory: string, condition: Condition): string {
  return resolve(
    directory,
    condition === "import" && /[%?#]/.test(specifier) ? decodeURIComponent(withoutQuery(specifier)) : specifier,
  );
}

function throughMap({ directory, manifest }: Package, request: string, condition: Condition): string | undefined {
  const options = { require: condition === "require", conditions: ["module-sync", "node-addons"] };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const maps = require("resolve.exports") as typeof packageMaps;
  const [target] = maps.resolve(manifest as packageMaps.Package, request, options) ?? [];
  if (target === undefined) return undefined;
  return isRelative(target)
    ? findFile(pathNamedBy(target, directory, "import"))
    : inPackages(target, join(directory, "package.json"), condition);
}

function inPackages(specifier: string, importer: string, condition: Condition): string | undefined {
  const name = packageNameOf(specifier);
  const rest = specifier.slice(name.length);
  const own = packageOf(importer);
  if (own?.manifest.name === name && own.manifest.exports) return throughMap(own, `.${rest}`, condition);

  for (const ancestor of ancestors(importer)) {
    const installed = join(ancestor, "node_modules", name);
    if (!stat(installed)?.isDirectory()) continue;
    const directory = realPath(installed);
    const manifest = manifestIn(directory) ?? {};
    if (manifest.exports) return throughMap({ directory, manifest }, `.${rest}`, condition);
    if (rest) return findFile(pathNamedBy(`.${rest}`, directory, condition));
    return findFile(join(directory, manifest.main ?? "index")) ?? findFile(join(directory, "index"));
  }
  return undefined;
}

/**
 * The source file that a specifier will name once the tree is compiled. It is
 * more lenient than Node, and undefined for a built-in or what it cannot find.
 */
export function resolveFile(specifier: string, importer: string, condition: Condition): string | undefined {
  try {
    if (isRelative(specifier) || specifier.startsWith("/"))
      return findFile(pathNamedBy(specifier, dirname(importer), condition));
    if (specifier.startsWith("file:")) return findFile(fileURLToPath(specifier));
    if (isBuiltin(specifier) || /^[a-z]+:/i.test(specifier)) return undefined;
    if (!specifier.startsWith("#")) return inPackages(specifier, importer, condition);
    const own = packageOf(importer);
    return own && throughMap(own, specifier, condition);
  } catch {
    // A malformed specifier, or one that the package does not export.
    return undefined;
  }
}

const PLAIN_SPECIFIER = /^\.\.?\/[^%?#]*\.m?js$/;

/** `resolveFile` for a walk of many files, with TypeScript's aliases. It remembers what it has found, but not what it has not. */
export function createResolver(condition: Condition): (specifier: string, importer: string) => FoundFile | undefined {
  const found = new Map<string, FoundFile>();
  const aliasesOf = createAliasFinder();
  const throughAlias = (specifier: string, importer: string): string | undefined =>
    isRelative(specifier) || isBuiltin(specifier) || isInNodeModules(importer)
      ? undefined
      : aliasesOf(specifier, importer).map(findFile).find(Boolean);
  return (specifier, importer) => {
    const directory = dirname(importer);
    // A package has many files, and its relative imports name them exactly, so the disk is not asked.
    if (PLAIN_SPECIFIER.test(specifier) && isInNodeModules(importer)) {
      const isSibling = specifier.lastIndexOf("/") === 1;
      return {
        path: isSibling ? directory + sep + specifier.slice(2) : join(directory, specifier),
        assumeUnchanged: true,
      };
    }
    const key = `${directory}\0${specifier}`;
    const path = found.has(key)
      ? undefined
      : (resolveFile(specifier, importer, condition) ?? throughAlias(specifier, importer));
    if (path !== undefined) found.set(key, { path });
    return found.get(key);
  };
}

const resolvable = new Map<string, boolean>();

/** Node's own answer, which holds without node_modules too, as under Plug'n'Play. */
export function requiredFile(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Whether a file can import that package by name. */
export function canResolve(specifier: string, importer: string): boolean {
  const key = `${dirname(importer)}\0${specifier}`;
  // Node would also look in NODE_PATH, which pnpm sets and bundlers ignore.
  const find = process.versions.pnp ? requiredFile : resolveFile;
  return getOrCreate(resolvable, key, () => find(specifier, importer, "require") !== undefined);
}
