import { basename, dirname, join, parse } from "node:path";
import type picomatch from "picomatch";
import { cachedByFile, readText, stat } from "./disk.js";
import { getOrCreate } from "../memo.js";
import { installedPackageOf, relativePath } from "../specifiers.js";
import { unlessThrows } from "../unless-throws.js";

export interface Manifest {
  name?: string;
  type?: string;
  sideEffects?: unknown;
}

export interface Package {
  directory: string;
  manifest: Manifest;
}

const readManifest = cachedByFile((path) => Object(unlessThrows(() => JSON.parse(readText(path) ?? ""))) as Manifest);

export const manifestIn = (directory: string): Manifest | undefined => readManifest(join(directory, "package.json"));

export function* ancestors(filename: string): Generator<string> {
  for (let child = filename, parent = dirname(child); parent !== child; child = parent, parent = dirname(parent))
    yield parent;
}

function findPackage(filename: string, accepts: (manifest: Manifest) => boolean): Package | undefined {
  for (const directory of ancestors(filename)) {
    if (basename(directory) === "node_modules") break;
    const manifest = manifestIn(directory);
    if (manifest && accepts(manifest)) return { directory, manifest };
  }
  return undefined;
}

/** The nearest package.json, which decides a file's format. */
export function packageOf(filename: string): Package | undefined {
  return findPackage(filename, () => true);
}

/** A file's path in its repository, or else its outermost package. So it is the same from any working directory. */
export function pathInProject(filename: string): string {
  const isRoot = (directory: string): boolean => !!(stat(join(directory, ".git")) ?? manifestIn(directory));
  const root = getOrCreate(projectRoots, dirname(filename), () => [...ancestors(filename)].findLast(isRoot));
  return relativePath(root ?? parse(filename).root, filename);
}

const projectRoots = new Map<string, string | undefined>();

/** The package of the last folder that was asked about. One is enough, since a folder's files are compiled together. */
let lastOwner: { directory: string; found: Package | undefined; expires: number } | undefined;
const OWNER_LIFETIME_MS = 1000;

/** The same on every machine: the package's name and the path inside it, or else the path from the root. */
export function moduleId(filename: string, root: string): string {
  const directory = dirname(filename);
  if (lastOwner?.directory !== directory || performance.now() > lastOwner.expires) {
    const found = findPackage(filename, ({ name }) => typeof name === "string");
    lastOwner = { directory, found, expires: performance.now() + OWNER_LIFETIME_MS };
  }
  const owner = lastOwner.found;
  return owner ? `${owner.manifest.name}/${relativePath(owner.directory, filename)}` : relativePath(root, filename);
}

/** What a file's extension or its package says it is, if either does. */
export function declaredFormat(filename: string): "module" | "commonjs" | undefined {
  if (/\.[cm][jt]s$/.test(filename)) return /\.c[jt]s$/.test(filename) ? "commonjs" : "module";
  const type = packageOf(filename)?.manifest.type;
  return type === "module" || type === "commonjs" ? type : undefined;
}

/** For a file of an installed package, as bundlers read the field. Any other file may have some. */
export function hasSideEffects(filename: string): boolean {
  const directory = installedPackageOf(filename);
  const { sideEffects = true } = (directory && manifestIn(directory)) || {};
  if (!Array.isArray(sideEffects)) return sideEffects !== false;
  const globs = sideEffects.map(String).map((glob) => (glob.includes("/") ? glob.replace(/^\.\//, "") : `**/${glob}`));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  return (require("picomatch") as typeof picomatch).isMatch(relativePath(directory, filename), globs, { dot: true });
}
