// Which cycles depend on their order once re-exports are lazy. Modules that meet only in their barrel are then in no
// cycle: each runs when another reads its name.
import { barrelAt, routeOf, type Barrel } from "./barrels.js";
import { findOrderRisk, dependenciesInCycle, searchBelow, type CycleRisk, type Dependency } from "./cycles.js";
import { importUsesOf } from "./import-uses.js";
import type { Component, GraphNode } from "./nodes.js";
import { memoize } from "../memo.js";

const isOnlyReexported = (barrel: Barrel | undefined, specifier: string): boolean =>
  !!barrel && !barrel.ordinary.has(specifier);

const ownDependencies = (node: GraphNode): Dependency[] =>
  dependenciesInCycle(node).filter(({ specifier }) => !isOnlyReexported(barrelAt(node), specifier));

function dependenciesPastBarrels(node: GraphNode): Dependency[] {
  return ownDependencies(node).flatMap((need) => {
    const barrel = barrelAt(need.target);
    if (!barrel) return need;
    const needed = importUsesOf(node.path)(need.specifier).atLoad.flatMap((name) => {
      const steps = name === null ? [] : routeOf(need.target, name, () => true);
      const last = steps.at(-1);
      // Without a route, any of its modules may be needed.
      if (!last) return node.component?.members ?? [];
      return last.reexport?.target ?? last.barrel.node;
    });
    return [{ ...need, isAtLoad: false }, ...[...new Set(needed)].map((target) => ({ ...need, target }))];
  });
}

/** Whether the barrel's own code imports a module that imports it in turn. */
export const ownCodeIsInCycle = ({ node, hasOwnCode }: Barrel): boolean =>
  hasOwnCode && ownDependencies(node).length > 0;

/** Whether the module, as an ES module, makes some barrel in its cycle load all its re-exports. */
function loadsWholeBarrel(node: GraphNode): boolean {
  const own = barrelAt(node);
  if (own && (own.changingExport !== undefined || ownCodeIsInCycle(own))) return true;
  return ownDependencies(node).some(
    ({ target, specifier }) => barrelAt(target) && !importUsesOf(node.path)(specifier).isPlain,
  );
}

const riskAsCommonJS = (component: Component): CycleRisk | undefined =>
  findOrderRisk(component, dependenciesPastBarrels);

export const riskAsModules = memoize((component: Component): CycleRisk | undefined => {
  const isWhole = component.members.length === 1 || component.members.some(loadsWholeBarrel);
  return isWhole ? findOrderRisk(component) : riskAsCommonJS(component);
});

export const lazyOrderRiskBelow = { require: searchBelow(riskAsCommonJS), import: searchBelow(riskAsModules) };
