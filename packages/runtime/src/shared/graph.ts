import { getOrCreate } from "./values.js";

/** The roots, and all that they lead to. */
export function reachedFrom<Node>(roots: Iterable<Node>, nextOf: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) for (const next of nextOf(node)) reached.add(next);
  return reached;
}

/** The targets, and those of the nodes that lead to one. */
export function leadingTo<Node>(targets: Node[], nodes: Set<Node>, nextOf: (node: Node) => Node[]): Set<Node> {
  const previous = new Map<Node, Node[]>();
  for (const node of nodes) for (const next of nextOf(node)) getOrCreate(previous, next, () => []).push(node);
  return reachedFrom(targets, (node) => previous.get(node) ?? []);
}
