// What the compiler asks about the files under an import. Each answer is only a hint.
import { isInNodeModules, isTypeScript, packageNameOf } from "../specifiers.js";
import { findCycleRisk, type CycleRisk } from "./cycles.js";
import { hasSyntaxError } from "./module-facts.js";
import { isAddon, isAsync, reachesAsyncOnNode } from "./nodes.js";
import { findPath, importsBack } from "./chains.js";
import type { Condition } from "./resolve.js";
import { explore } from "./explore.js";

export interface Scan {
  /** The files from the target down to one with top-level await, or to Wasm or a native addon. */
  chainToTLA?: string[];
  /** The target imports the importer, with no deferred import on the way. */
  cyclic: boolean;
  /** Something below looks as if it would not load. */
  likelyBroken: boolean;
  overLimit?: string | true;
  /** For a JavaScript file in a package that is installed under its own name, its path under node_modules. */
  installed?: string;
}

function installedPath(specifier: string, path: string): string | undefined {
  const file = /^.*[\\/]node_modules[\\/](.*\.[cm]?js)$/s.exec(path)?.[1]?.replaceAll("\\", "/");
  return file?.startsWith(`${packageNameOf(specifier)}/`) ? file : undefined;
}

/** Looks at what lies under an import. Undefined if the target cannot be found, which may be only for now. */
export function scan(specifier: string, importer: string, condition: Condition): Scan | undefined {
  const root = explore(specifier, importer, condition);
  // The resolver does not check that a file inside a package exists.
  if (!root?.component || (root.assumeUnchanged && !root.facts)) return undefined;
  const { reachesMissing, overLimit } = root.component;
  const isPlainProjectFile =
    !isInNodeModules(root.path) && !isTypeScript(root.path) && root.facts?.mentionsCommonJS === false;
  return {
    chainToTLA: reachesAsyncOnNode(root)
      ? findPath(
          root,
          (node) => isAsync(node) || isAddon(node),
          ({ target }) => reachesAsyncOnNode(target),
        )
      : undefined,
    cyclic: importsBack(root, importer, false),
    likelyBroken: condition === "import" && (reachesMissing || (isPlainProjectFile && !!hasSyntaxError(root.path))),
    overLimit,
    installed: installedPath(specifier, root.path),
  };
}

/** Whether the target and the importer are in one cycle, counting deferred imports. */
export function isInCycle(specifier: string, importer: string): boolean {
  const root = explore(specifier, importer, "import", isInNodeModules(importer));
  return root !== undefined && importsBack(root, importer, true);
}

export function cycleRiskOf(specifier: string, importer: string, condition: Condition): CycleRisk | undefined {
  const root = explore(specifier, importer, condition, isInNodeModules(importer));
  return root && findCycleRisk(root, importer);
}
