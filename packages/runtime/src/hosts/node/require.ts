import { checkType, kindOfPath, type ModuleKind } from "../../attributes.js";
import { isRelative } from "../../module-key.js";
import { modules, urls } from "./builtins.js";
import { isExecuting } from "./commonjs-cache.js";
import { notFound } from "./resolve.js";

/** The importer's own `require`, in closures that keep its argument literal for Jest and for bundlers. */
export interface Requirer {
  /** The importer's package and path. */
  name: string;
  module: { filename?: string };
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

export function locate(requirer: Requirer, specifier: string, label: string): Location {
  if (loader === "bundle" || !requirer.resolve) return locateInBundle(requirer, specifier);
  let resolved: string;
  try {
    resolved = requirer.resolve(specifier);
  } catch (error) {
    if (loader === "jest" && isVirtualMock(requirer, specifier)) return locateInBundle(requirer, specifier);
    throw notFound(label, error);
  }
  if (modules().isBuiltin(resolved)) return { key: resolved.replace(/^(node:)?/, "node:"), kind: "javascript" };
  return { key: urls().pathToFileURL(resolved).href, kind: kindOfPath(resolved), filename: resolved };
}

/** Jest can load a virtual mock, but not resolve it. */
function isVirtualMock(requirer: Requirer, specifier: string): boolean {
  try {
    requirer.load(specifier);
    return true;
  } catch {
    return false;
  }
}

/** Jest may map a specifier to a stub of another kind, which an ordinary import would get too. */
export function checkTypeOf({ kind }: Location, specifier: string, type: string | undefined, label: string): void {
  const mayBeMapped = loader === "jest" && type === "json" && !/^\..*\.[cm]?[jt]sx?$/.test(specifier);
  checkType(mayBeMapped ? "json" : kind, type, label);
}

export function isRunning({ filename }: Location): boolean {
  return filename !== undefined && isExecuting(require.cache[filename]);
}
