// A bundler may meet a module before the import that defers it. So this looks ahead, by text alone: a module
// that it finds wrongly only gets some needless preparation, and one that it misses is dealt with when it is met.
import { glob } from "tinyglobby";
import { readIfSmall } from "../graph/disk.js";
import type { GraphNode } from "../graph/nodes.js";
import type { Settings } from "../options.js";
import type { ScanningBundler } from "./bundler.js";
import { explore, nodesUnder } from "./plan.js";
import { namedByOption } from "./plugin-compile.js";

const SOURCE_FILES = "**/*.{js,mjs,jsx,ts,mts,tsx,vue,svelte}";
const DEFERRED =
  /\bimport(?:\s+(?:defer|source)\s[^"'`;]{0,500}|\s*\.\s*(?:defer|source)\s*\([^"'`)]{0,500})["'`]([^"'`$\n]+)["'`]/g;

/** The modules that a file in these folders seems to defer, and all under them. */
export async function findDeferredModules(
  bundler: ScanningBundler,
  folders: string[],
  settings: Settings,
): Promise<Set<GraphNode>> {
  const ignore = ["**/node_modules", "**/dist", "**/coverage"];
  const files = await Promise.all(
    [...new Set(folders)].map((cwd) => glob(SOURCE_FILES, { cwd, ignore, absolute: true })),
  );
  const targets = await Promise.all(
    files.flat().flatMap((file) => {
      const code = readIfSmall(file) ?? "";
      const written = [...code.matchAll(DEFERRED)].map((found) => found[1] as string);
      return [...written, ...namedByOption(code, settings)].map((specifier) => bundler.resolve(specifier, file));
    }),
  );
  const paths = new Set(targets.flatMap((target) => target?.path ?? []));
  return nodesUnder(...(await Promise.all([...paths].map((path) => explore(bundler, path)))));
}
