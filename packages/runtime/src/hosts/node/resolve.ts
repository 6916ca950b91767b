import { checkType, kindOfURL } from "../../import-call/attributes.js";
import { BARREL_AT } from "../../shared/compiler.js";
import { hasHooksThread } from "../../shared/hook-signs.js";
import { isPathOrURL, isRelative } from "../../shared/module-key.js";
import { errorCode, errorMessage, getOrCreate, unlessThrows } from "../../shared/values.js";
import type { Target } from "../../platform/platform.js";
import { runBridge, whyNoBridge, withoutBridgeNames } from "./bridge.js";
import { fs, modules, pathOf, urls } from "./builtins.js";
import { hasHooks, type Resolve } from "./hooks.js";

/** An `import.meta`. It has no `resolve` on the hooks thread and in Jest 29. */
export interface Resolver {
  url: string;
  resolve?: Resolve;
}

export function notFound(label: string, cause: unknown, details?: object): Error {
  const reason = errorMessage(cause).split("\n", 1)[0];
  const error = new Error(
    `Cannot find the module ${label}: ${reason}. Correct the specifier, install the package, or copy the file to the output (--copy-files).`,
    { cause },
  );
  return Object.assign(error, { code: errorCode(cause) ?? "ERR_MODULE_NOT_FOUND" }, details);
}

/** `import.meta.resolve` does not say whether the module exists. Only a hook could load one that is not there. */
function missing(url: string, label: string): Error | undefined {
  if (url.startsWith("file:")) {
    const path = pathOf(url);
    const stats = fs().statSync(path, { throwIfNoEntry: false });
    if (stats?.isFile()) return undefined;
    return notFound(label, `there is no file ${path}`, { url, ...(stats && { code: "ERR_UNSUPPORTED_DIR_IMPORT" }) });
  }
  if (url.startsWith("data:") || modules().isBuiltin(url)) return undefined;
  const code = url.startsWith("node:") ? "ERR_UNKNOWN_BUILTIN_MODULE" : "ERR_UNSUPPORTED_ESM_URL_SCHEME";
  return notFound(label, `Node cannot load ${url}`, { code });
}

/** Without Node's resolver. The URL tells modules apart, but the specifier is what gets imported. */
function guess(specifier: string, importer: string): string {
  if (modules().isBuiltin(specifier)) return specifier.replace(/^(node:)?/, "node:");
  if (isPathOrURL(specifier)) return new URL(specifier, importer).href;
  const required = unlessThrows(() => urls().pathToFileURL(modules().createRequire(importer).resolve(specifier)).href);
  return required ?? `package:${specifier}?${new URL(".", importer).href}`;
}

/** By the importer's folder and the specifier, which is all that Node itself goes by. */
const resolved = new Map<string, string>();

/** The shortcut for plain files must first ask whether there are hooks, which costs as much as this many imports. */
const FEW_IMPORTS = 8;
const realFolders = new Map<string, boolean>();

/** The URL of a file that takes no resolving: the path needs no escape, and has no symbolic link. */
function plainFileAt(specifier: string, importer: string): string | undefined {
  if (!/^\.\.?\/[\w./-]+$/.test(specifier)) return undefined;
  const url = new URL(specifier, importer).href;
  const path = pathOf(url);
  const folder = path.replace(/[\\/][^\\/]*$/, "");
  const isReal = (): boolean => getOrCreate(realFolders, folder, () => fs().realpathSync(folder) === folder);
  return unlessThrows(() => fs().lstatSync(path).isFile() && isReal()) ? url : undefined;
}

function resolveExisting(importer: string, resolve: Resolve, specifier: string, label: string): string {
  const key = importer.startsWith("file:") && `${importer.slice(0, importer.lastIndexOf("/"))} ${specifier}`;
  let url = key && resolved.get(key);
  if (url && !hasHooks(resolve)) return url;
  // The register entry has its own, and faster, memory of Node's answers.
  url = key && resolved.size >= FEW_IMPORTS && !(BARREL_AT in globalThis) && plainFileAt(specifier, importer);
  if (key && url && !hasHooks(resolve)) {
    resolved.set(key, url);
    return url;
  }
  try {
    url = resolve(specifier);
  } catch (error) {
    throw notFound(label, withoutBridgeNames(error));
  }
  const error = missing(url, label);
  if (error && !hasHooks(resolve)) throw error;
  if (key) resolved.set(key, url);
  return url;
}

/** Asks Node what the import names, and throws if there is no such module. */
export function locate({ url: importer, resolve }: Resolver, specifier: string, label: string, type?: string): Target {
  const url = resolve ? resolveExisting(importer, resolve, specifier, label) : guess(specifier, importer);
  const error = !resolve && isRelative(specifier) && missing(url, label);
  if (error) throw error;
  return { specifier, importer, url, label, type, isGuess: !resolve, resolve };
}

/** Node's rules for the `type` attribute, at start-up. Hooks may have their own. */
export function checkTypeOf({ url, type, label, importer }: Target): void {
  const kind = kindOfURL(url);
  try {
    checkType(kind, type, label);
    if (kind === "json" && type === undefined)
      throw new TypeError(`Cannot import ${label}: a JSON module needs with { type: "json" }.`);
  } catch (error) {
    if (!isHooked(importer)) throw error;
  }
}

export function isHooked(importer: string): boolean {
  const resolve = resolveBeside(importer);
  return resolve ? hasHooks(resolve) : hasHooksThread();
}

/** `import.meta.resolve` as a bridge beside that file has it, if there can be one. */
export function resolveBeside(importer: string): Resolve | undefined {
  if (whyNoBridge()) return undefined;
  return runBridge("export const { resolve } = import.meta;", importer).resolve as Resolve;
}

/** For code that has no `import.meta`. Without a file to start from, packages are sought from the working directory. */
export function resolverFor(base: string | undefined): Resolver {
  if (base?.startsWith("file:")) return { url: base, resolve: resolveBeside(base) };
  const here = urls().pathToFileURL(`${process.cwd()}/`).href;
  const url = base ?? here;
  const resolve = resolveBeside(here);
  return {
    url,
    resolve: resolve && ((specifier) => resolve(isRelative(specifier) ? new URL(specifier, url).href : specifier)),
  };
}
