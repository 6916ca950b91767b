import type { Component, Edge, GraphNode } from "./nodes.js";

type Search<Found> = (node: GraphNode) => Found | undefined;

/**
 * Makes a search of all under a module, which looks at each component once.
 *
 * @param find Is given the results for the components that this one leads to.
 */
export function searchComponents<Found>(
  follows: (importer: GraphNode, edge: Edge) => boolean,
  find: (component: Component, foundUnder: Search<Found>) => Found | undefined,
): Search<Found> {
  const found = new WeakMap<Component, Found | undefined>();
  const foundUnder: Search<Found> = ({ component }) => found.get(component as Component);
  return (root) => {
    const pending = new Set([root.component as Component]);
    for (const component of pending) {
      if (found.has(component)) pending.delete(component);
      else
        for (const node of component.members)
          for (const edge of node.edges) {
            const below = edge.target.component as Component;
            if (follows(node, edge) && !found.has(below)) pending.add(below);
          }
    }
    for (const component of [...pending].sort((left, right) => left.order - right.order))
      found.set(component, find(component, foundUnder));
    return foundUnder(root);
  };
}
