// What output for Node needs to know of the files under a deferred import. Each answer is only a hint.
import { isInNodeModules, isTypeScript, packageNameOf } from "../specifiers.js";
import { findPath, importsBack } from "./chains.js";
import { isAddon, isAsync, reachesAsyncOnNode, type GraphNode } from "./nodes.js";

export interface Scan {
  /** The files from the target down to one with top-level await, or to Wasm or a native addon. */
  chainToAsync?: string[];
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

export function chainToAsync(root: GraphNode): string[] | undefined {
  if (!reachesAsyncOnNode(root)) return undefined;
  return findPath(
    root,
    (node) => isAsync(node) || isAddon(node),
    ({ target }) => reachesAsyncOnNode(target),
  );
}

/** @param asModules The imports stay imports, and do not become `require`. */
export function scan(root: GraphNode, specifier: string, importer: string, asModules: boolean): Scan {
  const { path, summary, component } = root;
  const isPlainProjectFile =
    !isInNodeModules(path) && !isTypeScript(path) && summary?.outline.mentionsCommonJS === false;
  return {
    chainToAsync: asModules ? chainToAsync(root) : undefined,
    cyclic: importsBack(root, importer, false),
    likelyBroken: asModules && (!!component?.reachesMissing || (isPlainProjectFile && summary.hasSyntaxError)),
    overLimit: asModules ? component?.overLimit : undefined,
    installed: installedPath(specifier, path),
  };
}
