import { explore, exploreFile, resolveFile, type ScanRules } from "../scan/explore.js";
import type { GraphNode } from "../scan/nodes.js";
import { getOrCreate } from "../memo.js";
import { isInNodeModules } from "../specifiers.js";
import type { Host } from "./types.js";

/** ES modules on Node. */
export const NODE_TRAITS: Partial<Host> = { isSynchronous: true, needsScans: true, barrels: "imports go past" };

/** A host that cannot be asked as a bundler can. It goes by the disk, and by what is known of the process. */
export function diskHost(filename: string | undefined, traits: Partial<Host>, known: Partial<ScanRules>): Host {
  const rules: ScanRules = {
    ...known,
    condition: traits.usesRequire ? "require" : "import",
    entersPackages: !!traits.isSynchronous || isInNodeModules(filename ?? ""),
  };
  const explored = new Map<string | undefined, GraphNode | undefined>();
  return {
    resolve: (specifier) => filename && resolveFile(specifier, filename, rules),
    explore: (specifier) =>
      getOrCreate(explored, specifier, () => (filename ? explore(specifier, filename, rules) : undefined)),
    exploreFile: () => getOrCreate(explored, undefined, () => (filename ? exploreFile(filename, rules) : undefined)),
    ...traits,
  };
}
