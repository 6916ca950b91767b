import { dirname } from "node:path";
import type { ImportKind, PluginBuild, ResolveResult } from "esbuild";
import type { Resolution } from "../../scan/nodes.js";
import { kindOfPath, normalPath } from "../../specifiers.js";

/** esbuild takes all spellings of a path for one file. The other plugins expect that of its working directory. */
export const filePath = ({ initialOptions }: PluginBuild, path: string): string =>
  normalPath(path, initialOptions.absWorkingDir ?? process.cwd());

/** As esbuild and the other plugins resolve that file's own import. */
export function resolveFrom(
  build: PluginBuild,
  specifier: string,
  importer: string,
  kind: ImportKind = "import-statement",
): Promise<ResolveResult> {
  return build.resolve(specifier, { importer, resolveDir: dirname(importer), namespace: "file", kind });
}

export async function askEsbuild(build: PluginBuild, specifier: string, importer: string): Promise<Resolution> {
  const { platform, format = platform === "neutral" ? "esm" : "cjs" } = build.initialOptions;
  const { errors, external, namespace, path, suffix } = await resolveFrom(build, specifier, importer);
  if (errors.length > 0) return undefined;
  if (external) return { loadsFirst: format === "esm" };
  // Another plugin makes its code, whatever is on the disk.
  const name =
    namespace !== "file" && kindOfPath(path) === "javascript" ? `${namespace}:${path}` : filePath(build, path);
  return { path: name, resource: name + suffix };
}
