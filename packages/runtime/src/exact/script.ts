import type { ModuleContext } from "../linker/definition.js";
import { importCallOf } from "../linker/import-call.js";
import { linkerOf } from "../linker/module.js";
import { keyOfId } from "../shared/module-key.js";
import { newWorker } from "../source/worker.js";

/** For a script, which is not a record but may import some. */
export function script(name: string, filename?: string): Pick<ModuleContext, "import" | "newWorker"> {
  const meta = filename === undefined ? undefined : { url: keyOfId(filename) };
  return { import: importCallOf({ linker: linkerOf(globalThis), name, meta }), newWorker };
}
