// An ES module cannot have lazy exports, so on Node its importers go past it. A route says
// which re-export to follow in each barrel on the way.
import { byOptionOf } from "../syntax/requests.js";
import type { Value } from "../babel/ast.js";
import { lazyOrderRiskBelow, ownCodeIsInCycle, riskAsModules } from "../scan/barrel-cycles.js";
import { barrelAt, routeOf, type Barrel, type RouteStep } from "../scan/barrels.js";
import { orderRiskBelow } from "../scan/cycles.js";
import { reachesAsyncOnNode, type Component } from "../scan/nodes.js";
import { packageOf } from "../scan/packages.js";
import { memoize } from "../memo.js";
import { namesOfBarrel, exploreImport } from "./barrels-option.js";
import { describeRisk } from "./defer-option.js";
import type { DeferredRequest } from "../babel/output.js";
import type { SourceFile } from "../babel/source-file.js";
import { installedPackageOf } from "../specifiers.js";

function isCompiled({ filename = "", settings }: SourceFile, path: string): boolean {
  return settings.compilesPackages || packageOf(path)?.directory === packageOf(filename)?.directory;
}

function findReason(sourceFile: SourceFile, barrel: Barrel): string | undefined {
  const { node, reexports, hasOwnCode, changingExport } = barrel;
  const names = namesOfBarrel(sourceFile, node.path);
  const named = reexports.filter(({ specifier }) => sourceFile.matchers.barrels?.(specifier, ...names));
  if (named.length === 0) return "the `barrels` option does not name it";
  if (reachesAsyncOnNode(node))
    return "Node cannot load it synchronously, because of top-level await, Wasm or an addon under it";
  if (!isCompiled(sourceFile, node.path)) {
    if (hasOwnCode) return "it has code of its own, and is in another package";
    if (named.length < reexports.length)
      return "the `barrels` option excludes some of it, and it is in another package";
    return describeRisk(sourceFile, orderRiskBelow(node));
  }
  if (changingExport) return `a function in it assigns to its export ${changingExport}`;
  if (ownCodeIsInCycle(barrel)) return "its own code is in a cycle";
  const risks = named.map(({ target }) =>
    target && installedPackageOf(target.path) === installedPackageOf(node.path)
      ? lazyOrderRiskBelow.import(target)
      : undefined,
  );
  return describeRisk(
    sourceFile,
    riskAsModules(node.component as Component) ?? (risks.every(Boolean) ? risks[0] : undefined),
  );
}

const reasonsIn = memoize((sourceFile: SourceFile) => memoize((barrel: Barrel) => findReason(sourceFile, barrel)));

/** Why a barrel must be loaded whole. */
export const whyWhole = (sourceFile: SourceFile, barrel: Barrel): string | undefined => reasonsIn(sourceFile)(barrel);

function inOrderOfReexports(left: RouteStep[], right: RouteStep[]): number {
  for (const [index, { reexport }] of left.entries()) {
    const difference = (reexport?.position ?? -1) - (right[index]?.reexport?.position ?? -1);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

/** The runtime's Routes. Undefined if the import needs the whole module. */
export function routesFor(sourceFile: SourceFile, request: DeferredRequest): Value[] | undefined {
  const { specifier, usedNames, type, path } = request;
  const target = usedNames && type === undefined ? exploreImport(sourceFile, specifier) : undefined;
  const barrel = target && barrelAt(target);
  const canPass = (each: Barrel): boolean => whyWhole(sourceFile, each) === undefined;
  if (!barrel || !canPass(barrel)) return undefined;
  return [...new Set([...(usedNames ?? []), ...(byOptionOf(path.node)?.takes ?? [])])]
    .map((name) => ({ name, steps: routeOf(barrel.node, name, canPass) }))
    .sort((left, right) => inOrderOfReexports(left.steps, right.steps))
    .map(({ name, steps }) => [name, ...steps.map(({ reexport }) => reexport?.star ?? -1)]);
}
