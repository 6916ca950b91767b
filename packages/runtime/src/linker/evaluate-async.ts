import type { Capability, Module } from "./module.js";
import { recurse, type Recursive } from "./recursion.js";

// Programs can replace the method; the specification's PerformPromiseThen does not notice.
const promiseThen = Promise.prototype.then;

export function newCapability(): Capability {
  const capability = {} as Capability;
  capability.promise = new Promise((resolve, reject) => Object.assign(capability, { resolve, reject }));
  return capability;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-safeperformpromiseall */
export function safePerformPromiseAll(promises: Promise<void>[]): Promise<void> {
  const { promise, resolve, reject } = newCapability();
  let remaining = promises.length;
  if (remaining === 0) resolve();
  for (const each of promises) void promiseThen.call(each, () => --remaining === 0 && resolve(), reject);
  return promise;
}

/** https://tc39.es/ecma262/#sec-execute-async-module */
export function executeAsyncModule(module: Module): void {
  void promiseThen.call(
    module.execute(),
    () => asyncModuleExecutionFulfilled(module),
    (error) => recurse(asyncModuleExecutionRejected(module, error)),
  );
}

/** https://tc39.es/ecma262/#sec-gather-available-ancestors */
function gatherAvailableAncestors(finished: Module): Module[] {
  const available: Module[] = [];
  const pending = [finished];
  for (let module; (module = pending.pop());) {
    for (const parent of module.asyncParentModules) {
      if ((parent.cycleRoot ?? parent).evaluationError || --parent.pendingAsyncDependencies > 0) continue;
      available.push(parent);
      if (!parent.hasTLA) pending.push(parent);
    }
  }
  return available;
}

function markEvaluated(module: Module): void {
  module.status = "evaluated";
  module.asyncEvaluationOrder = undefined;
}

/** https://tc39.es/ecma262/#sec-async-module-execution-fulfilled */
function asyncModuleExecutionFulfilled(module: Module): void {
  if (module.status === "evaluated") return;
  markEvaluated(module);
  module.topLevelCapability?.resolve();

  const order = ({ asyncEvaluationOrder }: Module): number => asyncEvaluationOrder ?? 0;
  for (const ancestor of gatherAvailableAncestors(module).sort((left, right) => order(left) - order(right))) {
    if (ancestor.status === "evaluated") continue;
    if (ancestor.hasTLA) {
      executeAsyncModule(ancestor);
      continue;
    }
    try {
      ancestor.execute();
    } catch (error) {
      recurse(asyncModuleExecutionRejected(ancestor, error));
      continue;
    }
    markEvaluated(ancestor);
    ancestor.topLevelCapability?.resolve();
  }
}

/** https://tc39.es/ecma262/#sec-async-module-execution-rejected */
function* asyncModuleExecutionRejected(module: Module, error: unknown): Recursive {
  if (module.status === "evaluated") return;
  markEvaluated(module);
  module.evaluationError = { error };
  module.topLevelCapability?.reject(error);
  for (const parent of module.asyncParentModules) yield asyncModuleExecutionRejected(parent, error);
}
