import { notReady } from "../defer/deferred-module.js";
import { isEager } from "../defer/eager.js";
import { showCallers } from "../defer/stack.js";
import { executeAsyncModule, newCapability } from "./evaluate-async.js";
import { dependenciesOf, getImportedModule, type Linker, type Module } from "./module.js";
import { recurse, type Recursive } from "./recursion.js";

interface Traversal {
  stack: Module[];
  index: number;
  /** The importer could not wait, so an async module that is running counts as one in a cycle. */
  isSync: boolean;
}

/**
 * https://tc39.es/proposal-defer-import-eval/#sec-moduleevaluation
 *
 * Returns a promise only if there is something to wait for, and throws what was thrown synchronously.
 */
export function evaluate(start: Module, isSync = false): Promise<void> | undefined {
  const module = start.cycleRoot ?? start;
  if (module.status === "linked") {
    const traversal: Traversal = { stack: [], index: 0, isSync };
    try {
      recurse(innerModuleEvaluation(module, traversal));
    } catch (error) {
      for (const member of traversal.stack) {
        member.status = "evaluated";
        member.evaluationError = { error };
      }
      throw error;
    }
  }
  throwIfFailed(module);
  if (module.status === "evaluated") return undefined;
  return (module.topLevelCapability ??= newCapability()).promise;
}

function throwIfFailed({ evaluationError }: Module): void {
  if (evaluationError) throw evaluationError.error;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-innermoduleevaluation */
function* innerModuleEvaluation(module: Module, traversal: Traversal): Recursive {
  const { linker } = module;
  const moduleIndex = traversal.index++;
  module.status = "evaluating";
  module.dfsAncestorIndex = moduleIndex;
  module.startedAt = ++linker.clock;
  linker.started.push(module);
  traversal.stack.push(module);

  for (let required of evaluationListOf(module)) {
    if (required.status === "linked") yield innerModuleEvaluation(required, traversal);
    throwIfFailed(required);
    if (required.status === "evaluating") {
      module.dfsAncestorIndex = Math.min(module.dfsAncestorIndex, required.dfsAncestorIndex);
    } else {
      required = required.cycleRoot ?? required;
      throwIfFailed(required);
    }
    if (required.asyncEvaluationOrder !== undefined && !traversal.isSync) {
      module.pendingAsyncDependencies++;
      required.asyncParentModules.push(module);
    }
  }

  if (module.pendingAsyncDependencies > 0 || module.hasTLA) {
    module.asyncEvaluationOrder = ++linker.clock;
    if (module.pendingAsyncDependencies === 0) executeAsyncModule(module);
  } else {
    module.execute();
  }

  if (module.dfsAncestorIndex !== moduleIndex) return;
  for (const member of traversal.stack.splice(traversal.stack.lastIndexOf(module))) {
    member.status = member.asyncEvaluationOrder === undefined ? "evaluated" : "evaluating-async";
    member.cycleRoot = module;
  }
}

export function evaluationListOf(module: Module): Set<Module> {
  const list = new Set<Module>();
  for (const request of module.requests) {
    if (request.phase === "source") continue;
    const required = getImportedModule(request);
    if (request.phase !== "defer" || isEager()) list.add(required);
    else for (const dependency of gatherAsynchronousTransitiveDependencies(required)) list.add(dependency);
  }
  return list;
}

/** A member of a cycle is not done until the whole cycle is. */
function isModuleSCCEvaluated(module: Module): boolean {
  return (module.cycleRoot ?? module).status === "evaluated";
}

/** https://tc39.es/proposal-defer-import-eval/#sec-GatherAsynchronousTransitiveDependencies */
export function gatherAsynchronousTransitiveDependencies(root: Module): Module[] {
  const result: Module[] = [];
  const seen = new Set<Module>();
  const pending = [root];
  for (let module; (module = pending.pop());) {
    if (!module.reachesTLA || seen.has(module)) continue;
    seen.add(module);
    if (module.status === "evaluating" || isModuleSCCEvaluated(module)) continue;
    if (module.hasTLA) result.push(module);
    else for (const required of dependenciesOf(module).reverse()) pending.push(required);
  }
  return result;
}

function newestRunning({ started }: Linker): number {
  for (let module; (module = started[started.length - 1]); started.pop()) {
    if (!isModuleSCCEvaluated(module)) return module.startedAt;
  }
  return 0;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-ReadyForSyncExecution */
function readyForSyncExecution(root: Module): boolean {
  const { linker } = root;
  // A module that was ready stays so, unless something that has started since is still running.
  const newest = newestRunning(linker);
  const seen = new Set([root]);
  for (const module of seen) {
    if (isModuleSCCEvaluated(module) || module.readyAt > newest) continue;
    if (module.status === "evaluating" || module.status === "evaluating-async") return false;
    if (module.hasTLA) return false;
    for (const required of dependenciesOf(module)) seen.add(required);
  }
  const now = ++linker.clock;
  for (const module of seen) module.readyAt = now;
  return true;
}

/**
 * https://tc39.es/proposal-defer-import-eval/#sec-EvaluateModuleSync
 *
 * @param asOrdinary A running module is no obstacle, as in any cycle.
 */
export function evaluateModuleSync(module: Module, asOrdinary = false): void {
  try {
    if (asOrdinary && module.status !== "linked") return throwIfFailed(module.cycleRoot ?? module);
    if (!asOrdinary && !isModuleSCCEvaluated(module) && !readyForSyncExecution(module))
      throw notReady(`of ${module.name}`);
    void evaluate(module, asOrdinary);
  } catch (error) {
    throw showCallers(error);
  }
}
