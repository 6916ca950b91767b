import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ImportKind, OnResolveArgs, PluginBuild, ResolveResult } from "esbuild";
import type { Resolution } from "../../scan/nodes.js";
import { kindOfPath, normalPath } from "../../specifiers.js";
import { resolveInBatch } from "./batch.js";

/** esbuild takes all spellings of a path for one file. The other plugins expect that of its working directory. */
export const filePath = ({ initialOptions }: PluginBuild, path: string): string =>
  normalPath(path, initialOptions.absWorkingDir ?? process.cwd());

export const makesESModules = ({ initialOptions: { format, platform } }: PluginBuild): boolean =>
  format ? format === "esm" : platform === "neutral";

export const hasOtherPlugins = ({ initialOptions: { plugins = [] } }: PluginBuild): boolean => plugins.length > 1;

/** As esbuild and the other plugins resolve that file's own import. */
function resolveFrom(
  build: PluginBuild,
  specifier: string,
  importer: string,
  kind: ImportKind = "import-statement",
): Promise<ResolveResult> {
  return build.resolve(specifier, { importer, resolveDir: dirname(importer), namespace: "file", kind });
}

/** Undefined where esbuild finds the same by itself, since an answer cannot say that `browser` has disabled a file. */
export async function resolveAsIfFrom(
  build: PluginBuild,
  { path, kind, namespace, resolveDir }: OnResolveArgs,
  importer: string | undefined,
): Promise<ResolveResult | undefined> {
  if (importer === undefined) return undefined;
  const answers = [resolveFrom(build, path, importer, kind), build.resolve(path, { kind, namespace, resolveDir })];
  const [forFile, byItself] = await Promise.all(answers);
  return isDeepStrictEqual(forFile, byItself) ? undefined : forFile;
}

export async function askEsbuild(build: PluginBuild, specifier: string, importer: string): Promise<Resolution> {
  const plain = hasOtherPlugins(build) ? undefined : await resolveInBatch(build, specifier, importer);
  if (plain) return { path: filePath(build, plain) };
  const { errors, external, namespace, path, suffix } = await resolveFrom(build, specifier, importer);
  if (errors.length > 0) return undefined;
  if (external) return { loadsFirst: makesESModules(build), specifier: path };
  // Another plugin makes its code, whatever is on the disk.
  const name =
    namespace !== "file" && kindOfPath(path) === "javascript" ? `${namespace}:${path}` : filePath(build, path);
  return { path: name, resource: name + suffix };
}
