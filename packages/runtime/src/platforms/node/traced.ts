import type { DeferredImport } from "../../defer/deferred-module.js";
import { registry } from "../../shared/registry.js";

/** Lets the start-up trace, if it is loaded, see the import's first use. */
export function traced(handle: DeferredImport, importer: string, specifier: string): DeferredImport {
  const through = registry().tracer?.(importer, specifier, () => handle.state.namespace);
  const { evaluate } = handle;
  return through ? Object.assign(handle, { evaluate: () => through(evaluate) }) : handle;
}
