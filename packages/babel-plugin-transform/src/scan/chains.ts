import { isInNodeModules } from "../specifiers.js";
import { realPath } from "./disk.js";
import { mayBeDropped, type Component, type Edge, type GraphNode } from "./nodes.js";
import { getOrCreate } from "../memo.js";

/** The shortest path to a goal, along the imports that are worth following. */
export function findPath(
  root: GraphNode,
  isGoal: (node: GraphNode) => boolean,
  follows: (edge: Edge, from: GraphNode) => boolean,
): string[] | undefined {
  const cameFrom = new Map<GraphNode, GraphNode | undefined>([[root, undefined]]);
  for (const node of cameFrom.keys()) {
    if (isGoal(node)) {
      const path: string[] = [];
      for (let step: GraphNode | undefined = node; step; step = cameFrom.get(step)) path.push(step.path);
      return path.reverse();
    }
    for (const edge of node.edges)
      if (edge.phase !== "source" && follows(edge, node) && !cameFrom.has(edge.target)) cameFrom.set(edge.target, node);
  }
  return undefined;
}

const realPaths = new Map<string, string>();

/**
 * Whether a module leads back to its importer.
 *
 * @param everyImport Counts deferred imports too, and those that TypeScript may drop.
 */
export function importsBack(root: GraphNode, importer: string, everyImport: boolean): boolean {
  if (root.path !== importer && isInNodeModules(root.path) && !isInNodeModules(importer)) return false;
  const component = root.component as Component;
  component.imported ??= new Set(
    component.members.flatMap(({ edges }) =>
      edges.filter(({ phase }) => phase !== "source").map(({ target }) => target.path),
    ),
  );
  const names = [importer, getOrCreate(realPaths, importer, () => realPath(importer))];
  const mayImportBack = names.some((name) => name === root.path || component.imported?.has(name));
  if (everyImport || !mayImportBack) return mayImportBack;

  const isImporter = ({ path }: GraphNode): boolean => names.includes(path);
  // The importer imports the root, so any way back lies inside their cycle.
  const follows = ({ target, specifier, phase }: Edge, from: GraphNode): boolean =>
    (target.component === root.component || isImporter(target)) && phase !== "defer" && !mayBeDropped(from, specifier);
  return findPath(root, isImporter, follows) !== undefined;
}
