// Some uncompiled modules can only be had from Node's asynchronous import, though they have no top-level await.
// Treating them as async would let later modules run first. So the graph is evaluated in stages, around them.
import { leadingTo, reachedFrom } from "../shared/graph.js";
import { evaluate, evaluationListOf } from "./evaluate.js";
import type { Module } from "./module.js";
import { recurse, type Recursive } from "./recursion.js";

const yetToRunUnder = (module: Module): Module[] =>
  [...evaluationListOf(module)].filter(({ status }) => status === "linked");

/** The modules that have yet to run, and that are or need one of those. */
function modulesAbovePreloads(root: Module): Set<Module> {
  const modules = reachedFrom([root], yetToRunUnder);
  const preloads = [...modules].filter(({ host }) => host?.preload);
  return leadingTo(preloads, modules, yetToRunUnder);
}

interface Stage {
  module: Module;
  /** The importer, if only a deferred import of its leads here. */
  deferredBy?: string;
}

function* listStages(module: Module, above: Set<Module>, seen: Set<Module>, stages: Stage[]): Recursive {
  for (const required of evaluationListOf(module)) {
    if (seen.has(required) || required.status !== "linked") continue;
    seen.add(required);
    if (above.has(required)) yield listStages(required, above, seen, stages);
    const isEager = module.requests.some(({ target, phase }) => target === required && phase === undefined);
    stages.push({ module: required, deferredBy: isEager ? undefined : module.name });
  }
}

async function evaluateInStages(root: Module, above: Set<Module>, deferredBy?: string): Promise<void> {
  const stages: Stage[] = [];
  recurse(listStages(root, above, new Set([root]), stages));
  stages.push({ module: root, deferredBy });
  const last = stages.findLastIndex(({ module }) => module.host?.preload);
  for (const { module, deferredBy } of stages.slice(0, last + 1)) {
    if (module.status === "linked" && module.host?.preload) await module.host.preload(deferredBy);
    // A module in a cycle with one higher up has to wait for that one.
    const waits = above.has(module) && yetToRunUnder(module).length > 0;
    // Its importer reports a rejection.
    if (!waits) evaluate(module)?.catch(() => undefined);
  }
  await evaluate(root);
}

/** Evaluates a module for a caller that can wait. Returns a promise only if there is something to wait for. */
export function evaluateInTurn(root: Module, deferredBy?: string): Promise<void> | undefined {
  const above = root.linker.hasPreloads && root.status === "linked" ? modulesAbovePreloads(root) : undefined;
  return above?.size ? evaluateInStages(root, above, deferredBy) : evaluate(root);
}
