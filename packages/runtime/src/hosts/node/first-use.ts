import type { DeferredImport, Evaluate } from "../../defer/deferred-module.js";
import { isEager } from "../../defer/eager.js";
import { showCallers } from "../../defer/stack.js";
import { registry } from "../../shared/registry.js";

/** Lets the start-up trace and an error's stack show the import's first use. Under PHASE_IMPORTS_EAGER, that is now. */
export function watchFirstUse(handle: DeferredImport, importer: string, specifier: string): DeferredImport {
  const tracer = registry().tracer?.(importer, specifier, () => handle.state.namespace);
  const { evaluate } = handle;
  const watched: Evaluate = (asOrdinary) => {
    try {
      return tracer ? tracer(() => evaluate(asOrdinary)) : evaluate(asOrdinary);
    } catch (error) {
      throw showCallers(error);
    }
  };
  if (isEager()) watched(true);
  return Object.assign(handle, { evaluate: watched });
}
