import type { DeferredImport, Evaluate } from "../../defer/deferred-module.js";
import { isEager } from "../../defer/eager.js";
import { showCallers } from "../../defer/stack.js";
import { registry } from "../../shared/registry.js";

/** Lets the start-up trace and an error's stack show the import's first use, unless that is to be now. */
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
