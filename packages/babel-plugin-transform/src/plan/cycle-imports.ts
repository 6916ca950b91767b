// A cycle runs some of its modules before the later imports of the others. If it uses one of those, it works only because
// another file has imported that earlier, and an option may have put that import off. That file cannot know of the cycle,
// so the member that imports the module runs it first. In a program that worked, it has run by then anyway.
import type * as t from "@babel/types";
import { namesTakenInCycle, orderRiskBelow } from "../scan/cycles.js";
import { mayExport, targetsOf } from "../scan/exports.js";
import type { Component, GraphNode } from "../scan/nodes.js";
import { isAssetFile } from "../specifiers.js";
import { attributesOf, isRequest, isValue, phaseOf } from "../syntax/requests.js";
import { isBareScript } from "./stay-ordinary.js";
import type { Context, FilePlan } from "./types.js";

export function planHoisting(context: Context, { imports, reexports }: FilePlan): FilePlan["hoisted"] {
  const own = context.host.exploreFile() as GraphNode;
  const taken = namesTakenInCycle(own.component as Component);
  const importOf = new Map(imports.map((each) => [each.node as t.Node, each]));
  const reexportOf = new Map(reexports.map((each) => [each.node as t.Node, each]));

  function isUsedInCycle(node: t.Node, target: GraphNode): boolean {
    const reexport = reexportOf.get(node);
    if (!reexport) return !!importOf.get(node)?.reachableInCycle;
    const provides = (name: string | null): boolean =>
      name === null || (reexport.names?.has(name) ?? mayExport(target, name));
    return reexport.reason !== undefined && [...taken].some(provides);
  }

  let before: t.Node | undefined;
  const specifiers: string[] = [];
  const setUp: string[] = [];
  for (const node of context.file.program.node.body.filter(isRequest).filter(isValue)) {
    const target = targetsOf(own).get(node.source.value);
    if (!target || (importOf.get(node)?.phase ?? phaseOf(node)) === "source") continue;
    if (target.component === own.component) before ??= phaseOf(node) === "evaluation" ? node : undefined;
    // What leads to such a cycle has kept its turn everywhere, and must keep it here.
    else if (!before || orderRiskBelow(target) || isAssetFile(target.path) || attributesOf(node).length > 0) continue;
    else if (importOf.get(node)?.phase === "defer") continue;
    else if (isUsedInCycle(node, target)) specifiers.push(...setUp.splice(0), node.source.value);
    else if (isBareScript(context, node)) setUp.push(node.source.value);
  }
  return before && specifiers.length > 0 ? { before, specifiers: [...new Set(specifiers)] } : undefined;
}
