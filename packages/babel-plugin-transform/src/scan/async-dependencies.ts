import { isAsync, type Edge, type GraphNode } from "./nodes.js";

/** The import by which an async module is first reached. */
export interface AsyncDependency {
  importer: GraphNode | undefined;
  edge: Edge;
}

/** For a module outside its importer's cycle, the result is the same for every importer. */
const gathered = new WeakMap<GraphNode, AsyncDependency[]>();

/**
 * The proposal's GatherAsynchronousTransitiveDependencies, at build time.
 * It takes linear time if imports are asked about from the bottom of the graph up.
 *
 * @param evaluating The importer, unless it has finished. It is no dependency of its own.
 */
export function gatherAsyncDependencies(first: Edge, evaluating: GraphNode | undefined): AsyncDependency[] {
  const found = new Map<GraphNode, AsyncDependency>();
  const seen = new Set<GraphNode>();
  const isShared = (node: GraphNode): boolean => node.component !== evaluating?.component;
  const pending: AsyncDependency[] = [{ importer: undefined, edge: first }];
  for (let next; (next = pending.pop());) {
    const { target, phase } = next.edge;
    if (phase === "source" || !target.component?.reachesAsync || seen.has(target)) continue;
    if (!isShared(target) && target.path === evaluating?.path && (target === evaluating || !isAsync(target))) continue;
    seen.add(target);
    const known = isAsync(target) ? [next] : isShared(target) && gathered.get(target);
    if (known) for (const each of known) found.set(each.edge.target, found.get(each.edge.target) ?? each);
    else for (const edge of target.edges.toReversed()) pending.push({ importer: target, edge });
  }
  const all = [...found.values()];
  if (isShared(first.target) && !isAsync(first.target)) gathered.set(first.target, all);
  return all;
}
