// Which cycles depend on their order once re-exports are lazy. Modules that meet only in their barrel are then in no
// cycle: each runs when another reads its name.
import { memoize } from "../memo.js";
import {
  findOrderRisk,
  dependenciesInCycle,
  orderRiskIn,
  searchBelow,
  type CycleRisk,
  type Dependency,
} from "./cycles.js";
import { reexportPathOf, targetsOf } from "./exports.js";
import { useOf, type Component, type GraphNode } from "./nodes.js";

const ownDependencies = (node: GraphNode): Dependency[] =>
  dependenciesInCycle(node).filter(({ specifier }) => node.summary?.barrel?.ordinary.has(specifier) ?? true);

function dependenciesPastBarrels(node: GraphNode): Dependency[] {
  return ownDependencies(node).flatMap((need) => {
    if (!need.target.summary?.barrel) return need;
    const needed = useOf(node, need.specifier).atLoad.flatMap((name) => {
      const last = name === null ? undefined : reexportPathOf(need.target, name).at(-1);
      // Without a path, any of its modules may be needed.
      if (!last) return node.component?.members ?? [];
      return targetsOf(last.barrel).get(last.specifier as string) ?? last.barrel;
    });
    return [{ ...need, isAtLoad: false }, ...[...new Set(needed)].map((target) => ({ ...need, target }))];
  });
}

/** Whether the barrel's own code imports a module that imports it in turn. */
export const ownCodeIsInCycle = (node: GraphNode): boolean =>
  !!node.summary?.barrel?.hasOwnCode && ownDependencies(node).length > 0;

/** Whether the module, as an ES module, makes some barrel in its cycle load all its re-exports. */
function loadsWholeBarrel(node: GraphNode): boolean {
  if (node.summary?.barrel?.changingExport !== undefined || ownCodeIsInCycle(node)) return true;
  return ownDependencies(node).some(
    ({ target, specifier }) => target.summary?.barrel && !useOf(node, specifier).isPlain,
  );
}

const riskAsCommonJS = (component: Component): CycleRisk | undefined =>
  findOrderRisk(component, dependenciesPastBarrels);

export const riskAsModules = memoize((component: Component): CycleRisk | undefined => {
  const isWhole = component.members.length === 1 || component.members.some(loadsWholeBarrel);
  return isWhole ? orderRiskIn(component) : riskAsCommonJS(component);
});

export const lazyOrderRiskBelow = { require: searchBelow(riskAsCommonJS), import: searchBelow(riskAsModules) };
