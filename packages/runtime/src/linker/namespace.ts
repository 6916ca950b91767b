import { createNamespace } from "../defer/namespace-object.js";
import { registry, type DeferredState } from "../shared/registry.js";
import { getOrCreate, type Exports } from "../shared/values.js";
import { evaluateModuleSync } from "./evaluate.js";
import { AMBIGUOUS, type Module } from "./module.js";
import { getExportedNames, resolveExport } from "./resolve-export.js";

function liveExports(module: Module): Exports {
  const exports = Object.create(null) as Exports;
  for (const name of getExportedNames(module)) {
    const resolution = resolveExport(module, name);
    if (resolution && resolution !== AMBIGUOUS) {
      Object.defineProperty(exports, name, { get: resolution.get, enumerable: true });
    }
  }
  return exports;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-modulenamespacecreate */
function moduleNamespaceCreate(module: Module, deferred: boolean): Exports {
  let exports: Exports | undefined;
  const peek = (): Exports => (exports ??= module.host?.namespace() ?? liveExports(module));
  const evaluate = (): Exports => (evaluateModuleSync(module), peek());
  if (deferred) return createNamespace(true, () => module.traced?.(evaluate) ?? evaluate(), peek);

  const namespace = createNamespace(false, peek);
  // Fills in the names, which console.log would not ask for.
  if (module.status === "evaluated" && !module.evaluationError) Reflect.isExtensible(namespace);
  return namespace;
}

/** https://tc39.es/proposal-defer-import-eval/#sec-getmodulenamespace */
export function getModuleNamespace(module: Module, phase: "evaluation" | "defer"): Exports {
  if (phase === "evaluation")
    return (module.namespace ??= module.host?.namespace() ?? moduleNamespaceCreate(module, false));

  const url = module.host?.url;
  if (url === undefined) return (module.deferredNamespace ??= moduleNamespaceCreate(module, true));
  // Host-mode code may defer the same file.
  const state = getOrCreate<string, DeferredState>(registry(module.linker.realm).deferred, url, () => ({ running: 0 }));
  return (state.namespace ??= moduleNamespaceCreate(module, true));
}

/** For an import that the `defer` option has deferred: the ordinary namespace, once the module has run. */
export function getNamespaceByOption(module: Module): Exports {
  if (module.status !== "evaluated" || module.evaluationError) {
    const evaluate = (): void => evaluateModuleSync(module, true);
    if (module.traced) module.traced(evaluate);
    else evaluate();
  }
  return getModuleNamespace(module, "evaluation");
}
