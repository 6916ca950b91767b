import type { Bundler } from "./bundler.js";

/** Types of external that the importer has to wait for. */
export const ASYNC_EXTERNALS = ["import", "promise", "script"];
/** Types that become an import at the top of the bundle. */
export const HOISTED_EXTERNALS = ["module", "module-import"];

async function match(externals: unknown, request: string, bundler: Bundler): Promise<unknown> {
  if (typeof externals === "string") return externals === request || undefined;
  if (externals instanceof RegExp) return request.search(externals) >= 0 || undefined;
  if (Array.isArray(externals)) {
    for (const item of externals) {
      const value = await match(item, request, bundler);
      if (value !== undefined) return value;
    }
    return undefined;
  }
  if (typeof externals !== "function") {
    return externals && Object.hasOwn(externals, request) ? (externals as Record<string, unknown>)[request] : undefined;
  }
  const { directory: context, importer: issuer, loader } = bundler;
  const data = { context, request, dependencyType: "esm", contextInfo: { issuer }, getResolve: loader.getResolve };
  return new Promise((resolve, reject) => {
    const callback = (error: unknown, value: unknown, type?: string): void =>
      error ? reject(error) : resolve(type ? `${type} ${request}` : value);
    const result: unknown = externals.length === 3 ? externals(context, request, callback) : externals(data, callback);
    if (result instanceof Promise || externals.length < 2) resolve(result);
  });
}

/** The type of external that the configuration makes of a specifier, such as "commonjs" or "module", if any. */
export async function externalTypeOf(bundler: Bundler, specifier: string): Promise<string | undefined> {
  const options = bundler.loader._compiler?.options;
  // If the user's function fails, it fails for the bundler too, which reports it.
  const value = await match(options?.externals, specifier, bundler).catch(() => undefined);
  if (!value) return undefined;
  return /^([a-z\d-]+) /.exec(String(value))?.[1] ?? options?.externalsType ?? "var";
}
