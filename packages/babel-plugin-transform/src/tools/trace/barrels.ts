import { findReexports } from "../../syntax/reexports.js";
import { importedName } from "../../syntax/requests.js";
import { barrelAt, routeOf, type BarrelReexport } from "../../scan/barrels.js";
import { readText } from "../../scan/disk.js";
import type { GraphNode } from "../../scan/nodes.js";
import { parseLeniently } from "../../syntax/parse.js";
import { exploreFile } from "../../scan/explore.js";
import { is } from "../../syntax/tree.js";

/** By barrel, the specifiers of the re-exports from which none of these files takes a name. */
export function unwantedReexports(files: string[]): Map<string, Set<string>> {
  const nodes = files.flatMap((path) => exploreFile(path) ?? []);
  const wanted = new Set<BarrelReexport>();
  const whole = new Set<GraphNode>();
  for (const { path, edges } of nodes) {
    const barrels = new Map(
      edges.filter(({ target }) => barrelAt(target)).map(({ specifier, target }) => [specifier, target]),
    );
    const program = barrels.size > 0 ? parseLeniently(readText(path) ?? "", path)?.program : undefined;
    const reexports = new Set<unknown>(program ? findReexports(program).map(({ node }) => node) : []);
    for (const node of program?.body ?? []) {
      const target = is("ImportDeclaration", node) && !reexports.has(node) && barrels.get(node.source.value);
      if (!target) continue;
      for (const name of node.specifiers.length > 0
        ? node.specifiers.map((each) => importedName(each, node))
        : [null]) {
        const steps = name === null ? [] : routeOf(target, name, () => true);
        if (steps.length === 0) whole.add(target);
        for (const { reexport } of steps) if (reexport) wanted.add(reexport);
      }
    }
  }
  for (const node of whole) for (const { target } of barrelAt(node)?.reexports ?? []) if (target) whole.add(target);

  const imported = new Set(nodes.flatMap(({ edges }) => edges.map(({ target }) => target)));
  const unwanted = new Map<string, Set<string>>();
  for (const node of nodes) {
    // One that no file imports was loaded by `import()` or `require`, and so whole.
    const barrel = imported.has(node) && !whole.has(node) ? barrelAt(node) : undefined;
    if (!barrel) continue;
    const specifiers = new Set(barrel.reexports.map(({ specifier }) => specifier));
    for (const reexport of barrel.reexports)
      if (wanted.has(reexport) || barrel.ordinary.has(reexport.specifier)) specifiers.delete(reexport.specifier);
    unwanted.set(node.path, specifiers);
  }
  return unwanted;
}
