import { checkType, kindOfPath, type ModuleKind } from "../../import-call/attributes.js";
import { isRelative } from "../../shared/module-key.js";
import { getOrCreate, unlessThrows } from "../../shared/values.js";
import { modules, urls } from "../node/builtins.js";
import { isExecuting } from "../node/commonjs-cache.js";
import { notFound } from "../node/resolve.js";

/** The importer's own `require`, in closures that keep its argument literal for Jest and for bundlers. */
export interface Requirer {
  /** The importer's package and path. */
  name: string;
  module: { filename?: string; path?: string };
  resolve?(specifier: string): string;
  load(specifier: string): unknown;
}

export interface Location {
  key: string;
  kind: ModuleKind;
  filename?: string;
}

/** Which `require` loaded this file: Jest's and a bundler's make poorer `module` objects than Node's. */
export const loader = "load" in module ? "node" : "filename" in module ? "jest" : "bundle";

/** proxyquire gives a module a `require` of its own, which answers with stubs. */
export function hasOwnRequire({ module }: Requirer): boolean {
  return loader === "node" && Object.hasOwn(module, "require");
}

export function baseOf({ module: { filename } }: Requirer): string | undefined {
  return filename && urls().pathToFileURL(filename).href;
}

/** A bundler has already checked that the module exists, and may not implement `require.resolve`. */
function locateInBundle({ name }: Requirer, specifier: string): Location {
  const key = isRelative(specifier)
    ? new URL(specifier, `bundle:/${name}`).href
    : `bundle:${/^(@[^/]*\/)?[^/]*/.exec(name)?.[0]}:${specifier}`;
  return { key, kind: kindOfPath(specifier) };
}

/** By the importer's folder and the specifier, as Node keeps them for `require` but not for `require.resolve`. */
const locations = new Map<string, Location>();

export function locate(requirer: Requirer, specifier: string, label: string): Location {
  const { resolve, module } = requirer;
  if (loader === "bundle" || !resolve) return locateInBundle(requirer, specifier);
  try {
    const find = (): Location => locationOf(resolve(specifier));
    return loader === "node" ? getOrCreate(locations, `${module.path} ${specifier}`, find) : find();
  } catch (error) {
    // Jest can load a virtual mock, but not resolve it.
    if (hasOwnRequire(requirer) || (loader === "jest" && unlessThrows(() => (requirer.load(specifier), true))))
      return locateInBundle(requirer, specifier);
    throw notFound(label, error);
  }
}

function locationOf(resolved: string): Location {
  if (modules().isBuiltin(resolved)) return { key: resolved.replace(/^(node:)?/, "node:"), kind: "javascript" };
  // Most paths need no escape.
  const key = /^\/[\w./@-]*$/.test(resolved) ? `file://${resolved}` : urls().pathToFileURL(resolved).href;
  return { key, kind: kindOfPath(resolved), filename: resolved };
}

/** Jest may map a specifier to a stub of another kind, which an ordinary import would get too. */
export function checkTypeOf({ kind }: Location, specifier: string, type: string | undefined, label: string): void {
  const mayBeMapped = loader === "jest" && type === "json" && !/^\..*\.[cm]?[jt]sx?$/.test(specifier);
  checkType(mayBeMapped ? "json" : kind, type, label);
}

export function isRunning({ filename }: Location): boolean {
  return filename !== undefined && isExecuting(require.cache[filename]);
}
