import { dirname } from "node:path";
import type { Loader } from "./loader.js";

async function lookUpExternal(externals: unknown, request: string, issuer: string, loader: Loader): Promise<unknown> {
  if (typeof externals === "string") return externals === request || undefined;
  if (externals instanceof RegExp) return request.search(externals) >= 0 || undefined;
  if (Array.isArray(externals)) {
    for (const item of externals) {
      const value = await lookUpExternal(item, request, issuer, loader);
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
      error ? reject(error) : resolve(type ? `${type} ${typeof value === "string" ? value : request}` : value);
    const result: unknown = externals.length === 3 ? externals(context, request, callback) : externals(data, callback);
    if (result instanceof Promise || externals.length < 2) resolve(result);
  });
}

/** What the bundle requires in its place, if the configuration leaves a specifier out. */
export async function externalRequestOf(loader: Loader, specifier: string): Promise<string | undefined> {
  const { externals } = loader._compiler?.options ?? {};
  // If the user's function fails, it fails for the bundler too, which reports it.
  const value = await lookUpExternal(externals, specifier, loader.resourcePath, loader).catch(() => false);
  if (!value) return undefined;
  // It may start with its type.
  return typeof value === "string" ? value.replace(/^[a-z\d-]+ /, "") : specifier;
}
