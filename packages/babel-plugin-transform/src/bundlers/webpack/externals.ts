import { dirname } from "node:path";
import type { LoaderContext } from "webpack";
import type { External } from "../../graph/nodes.js";

type Loader = LoaderContext<never>;

const LOADING: Record<string, External["loads"]> = {
  import: "async",
  promise: "async",
  script: "async",
  module: "first",
  "module-import": "first",
};

async function match(externals: unknown, request: string, issuer: string, loader: Loader): Promise<unknown> {
  if (typeof externals === "string") return externals === request || undefined;
  if (externals instanceof RegExp) return request.search(externals) >= 0 || undefined;
  if (Array.isArray(externals)) {
    for (const item of externals) {
      const value = await match(item, request, issuer, loader);
      if (value !== undefined) return value;
    }
    return undefined;
  }
  if (typeof externals !== "function") {
    return externals && Object.hasOwn(externals, request) ? (externals as Record<string, unknown>)[request] : undefined;
  }
  const context = dirname(issuer);
  const data = { context, request, dependencyType: "esm", contextInfo: { issuer }, getResolve: loader.getResolve };
  return new Promise((resolve, reject) => {
    const callback = (error: unknown, value: unknown, type?: string): void =>
      error ? reject(error) : resolve(type ? `${type} ${request}` : value);
    const result: unknown = externals.length === 3 ? externals(context, request, callback) : externals(data, callback);
    if (result instanceof Promise || externals.length < 2) resolve(result);
  });
}

/** The external that the configuration makes of a specifier, if any. */
export async function externalOf(loader: Loader, specifier: string, importer: string): Promise<External | undefined> {
  const options = loader._compiler?.options;
  // If the user's function fails, it fails for the bundler too, which reports it.
  const value = await match(options?.externals, specifier, importer, loader).catch(() => undefined);
  if (!value) return undefined;
  const type = /^([a-z\d-]+) /.exec(String(value))?.[1] ?? options?.externalsType ?? "var";
  return { type, loads: LOADING[type] ?? "on demand" };
}
