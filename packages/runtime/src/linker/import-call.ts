import { evaluateImportCall, type Phase } from "../dynamic-import.js";
import type { RequestDefinition, Route } from "./definition.js";
import { warnOfEarlyEvaluation } from "./early-evaluation.js";
import { safePerformPromiseAll } from "./evaluate-async.js";
import { evaluate, gatherAsynchronousTransitiveDependencies } from "./evaluate.js";
import { link } from "./link.js";
import { loadImportedModule } from "./load-module.js";
import { loadSource } from "./load-source.js";
import { loadRequestedModules } from "./load.js";
import type { Module, Referrer } from "./module.js";
import { getModuleNamespace } from "./namespace.js";
import { runSteps } from "./recursion.js";

export function importCall(
  referrer: Referrer,
  phase: Phase,
  route: Route | null,
  specifier: unknown,
  options: unknown,
): Promise<object> {
  const importer = { name: referrer.name, url: referrer.meta?.url, realm: referrer.linker.realm };
  return evaluateImportCall(phase, importer, specifier, options, (name, type) => {
    const request = { ...route, specifier: name, phase, type };
    return phase === "source" ? runSteps(loadSource(referrer, request)) : importRequest(referrer, request);
  });
}

export async function importRequest(referrer: Referrer, request: RequestDefinition): Promise<object> {
  const module = await runSteps(loadImportedModule(referrer, request));
  return await continueDynamicImport(module, request.phase === "defer" ? "defer" : "evaluation");
}

/** https://tc39.es/proposal-defer-import-eval/#sec-ContinueDynamicImport */
export async function continueDynamicImport(module: Module, phase: "evaluation" | "defer"): Promise<object> {
  // Awaited even when it is done, so that nothing is evaluated inside the caller.
  await runSteps(loadRequestedModules(module));
  const isNew = module.status === "unlinked";
  link(module);
  if (isNew) warnOfEarlyEvaluation(module, phase === "defer");
  if (phase === "evaluation") {
    await evaluate(module);
  } else {
    const dependencies = gatherAsynchronousTransitiveDependencies(module);
    await safePerformPromiseAll(dependencies.map(async (dependency) => await evaluate(dependency)));
  }
  return getModuleNamespace(module, phase);
}
