import { dirname, resolve } from "node:path";
import type { Host } from "../plan/types.js";
import { findExports, originsOf } from "../scan/exports.js";
import type { GraphNode } from "../scan/nodes.js";
import { isRelative, relativeSpecifier } from "../specifiers.js";
import { isCompiledWith } from "./load-strategies.js";

export interface StarExports {
  /** The names that come from compiled modules. */
  names: string[];
  /** Specifiers, from the entry, of the uncompiled modules whose names come too. */
  uncompiled: string[];
}

/** An entry must export each name natively, so it has to know what its `export *` brings. */
export function findStarExports(entry: string, host: Host, specifiers: string[]): StarExports {
  const roots: GraphNode[] = [];
  const uncompiled = new Set<string>();
  const names = new Set<string>();
  for (const specifier of specifiers) {
    const root = host.explore(specifier);
    if (root && isCompiledWith(entry, specifier, root.path)) roots.push(root);
    else uncompiled.add(specifier);
  }
  for (const root of roots) {
    const found = findExports(root, undefined, ({ path }, specifier, target) =>
      isCompiledWith(path, specifier, target.path),
    );
    for (const name of found.names) if (name !== "default") names.add(name);
    for (const { importer, specifier } of found.opaque) {
      const path = isRelative(specifier) && resolve(dirname(importer.path), specifier);
      uncompiled.add(path ? relativeSpecifier(dirname(entry), path) : specifier);
    }
  }
  const isUnambiguous = (name: string): boolean =>
    new Set(roots.flatMap((root) => [...originsOf(root, name)])).size <= 1;
  return { names: [...names].filter(isUnambiguous), uncompiled: [...uncompiled] };
}
