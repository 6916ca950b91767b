import { platform } from "#platform";
import { isEager } from "../defer/eager.js";
import { evaluateImportCall, type Phase } from "../import-call/dynamic-import.js";
import type { SyncLoader } from "../platform/platform.js";
import { createdSourceAt } from "../shared/module-key.js";
import { sourceRecordOf } from "../shared/source-record.js";
import type { LoadStrategy, ModuleContext, RequestDefinition } from "./definition.js";
import { warnOfEarlyEvaluation } from "./early-evaluation.js";
import { safePerformPromiseAll } from "./evaluate-async.js";
import { evaluateInTurn } from "./evaluate-in-turn.js";
import { gatherAsynchronousTransitiveDependencies } from "./evaluate.js";
import { link } from "./link.js";
import { compiledModuleOf, fromNamespace, isCompiled, loadImportedModule } from "./load-module.js";
import { loadSource } from "./load-source.js";
import { loadRequestedModules } from "./load.js";
import { isBundled } from "./locate.js";
import type { Module, Referrer } from "./module.js";
import { getModuleNamespace } from "./namespace.js";
import { runSteps } from "./recursion.js";

/** The URLs of the files that were found to be uncompiled, so that a loop does not read them again. */
const uncompiled = new Set<string>();

/** What the compiler has said of an import call. */
type Call = LoadStrategy & { phase: Phase };

/** The `import` of a module's or a script's context. */
export function importCallOf(referrer: Referrer): ModuleContext["import"] {
  return (phase, loadStrategy, specifier, options) => {
    const call = { ...loadStrategy, phase };
    if (platform.loader && phase === "evaluation" && call.native && !sourceRecordOf(specifier))
      return importOnNode(referrer, call, specifier, options);
    return importByLinker(referrer, call, specifier, options);
  };
}

/** Whether the linker has a say in what the specifier names. */
function isForLinker({ linker, meta }: Referrer, request: RequestDefinition): boolean {
  if (isBundled(request) || createdSourceAt(request.specifier, meta?.url, linker.realm)) return true;
  try {
    const { url } = (platform.loader as SyncLoader).locate(meta, request.specifier, "");
    const known = linker.byURL.get(url);
    if (known) return !known.host;
    if (uncompiled.has(url)) return false;
    if (isCompiled(url)) return true;
    uncompiled.add(url);
    return false;
  } catch {
    // Node will report it in its own way.
    return false;
  }
}

/** An `import()` of uncompiled code is Node's own, with its hooks, its options and its errors. */
async function importOnNode(referrer: Referrer, call: Call, written: unknown, options: unknown): Promise<object> {
  const specifier = `${written as string}`;
  const request = { ...call, specifier };
  if (isForLinker(referrer, request) || (options as ImportCallOptions | undefined)?.with?.type === "any")
    return await importByLinker(referrer, call, specifier, options);

  const namespace = await (call.native as NonNullable<LoadStrategy["native"]>)(specifier, options);
  // A hook may have compiled it.
  if (!compiledModuleOf(referrer.linker, namespace)) return namespace;
  return await continueDynamicImport(fromNamespace(referrer, request, namespace), "evaluation");
}

function importByLinker(referrer: Referrer, call: Call, specifier: unknown, options: unknown): Promise<object> {
  const importer = { name: referrer.name, url: referrer.meta?.url, realm: referrer.linker.realm };
  return evaluateImportCall(call.phase, importer, specifier, options, (name, type) => {
    const request = { ...call, specifier: name, type };
    return call.phase === "source" ? runSteps(loadSource(referrer, request)) : importRequest(referrer, request);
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
  if (phase === "evaluation" || isEager()) {
    await evaluateInTurn(module);
  } else {
    const dependencies = gatherAsynchronousTransitiveDependencies(module);
    await safePerformPromiseAll(
      dependencies.map(async (dependency) => await evaluateInTurn(dependency, "import.defer()")),
    );
  }
  return getModuleNamespace(module, phase);
}
