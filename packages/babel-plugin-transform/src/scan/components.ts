import { isAddon, isAsync, type Component, type GraphNode } from "./nodes.js";

interface Visit {
  node: GraphNode;
  index: number;
  lowLink: number;
  nextEdge: number;
}

/** Gives each node under the root its component: Tarjan's algorithm, without recursion. */
export function closeComponents(root: GraphNode): void {
  const visits = new Map<GraphNode, Visit>();
  const open: GraphNode[] = [];
  const stack: Visit[] = [];
  const enter = (node: GraphNode): void => {
    const visit = { node, index: visits.size, lowLink: visits.size, nextEdge: 0 };
    visits.set(node, visit);
    open.push(node);
    stack.push(visit);
  };

  if (!root.component) enter(root);
  for (let visit; (visit = stack.at(-1));) {
    const edge = visit.node.edges[visit.nextEdge];
    if (!edge) {
      stack.pop();
      if (visit.lowLink === visit.index) createComponent(open.splice(open.lastIndexOf(visit.node)));
    } else if (edge.phase === "source" || edge.target.component) {
      visit.nextEdge++;
    } else if (visits.has(edge.target)) {
      visit.lowLink = Math.min(visit.lowLink, (visits.get(edge.target) as Visit).lowLink);
      visit.nextEdge++;
    } else {
      enter(edge.target);
    }
  }
}

let closed = 0;

function createComponent(members: GraphNode[]): void {
  const component: Component = { members, order: closed++ };
  for (const member of members) {
    member.component = component;
    component.reachesAsync ||= isAsync(member);
    component.reachesAddon ||= isAddon(member);
    component.reachesMissing ||= member.missing.length > 0;
    if (member.unresolved !== undefined) component.unresolvedIn ??= member;
    if (member.summary?.outline.isTooLarge) component.overLimit ??= member.path;
    if (member.isOverLimit) component.overLimit = true;
    for (const { target, phase } of member.edges) {
      const below = phase === "source" ? undefined : target.component;
      component.reachesAsync ||= !!below?.reachesAsync;
      component.reachesAddon ||= !!below?.reachesAddon;
      component.reachesWasm ||= below ? below.reachesWasm : phase === "source" && target.path.endsWith(".wasm");
      component.reachesMissing ||= !!below?.reachesMissing;
      component.unresolvedIn ??= below?.unresolvedIn;
      component.overLimit ??= below?.overLimit;
    }
  }
}
