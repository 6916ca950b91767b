// Format 1: what exact mode's entries and scripts call.
import { install } from "../exact/define.js";
import type { ModuleContext } from "../linker/definition.js";
import { importCall } from "../linker/import-call.js";
import { linkerOf } from "../linker/module.js";
import { keyOfId } from "../module-key.js";
import { locateWorker, newWorker } from "../worker.js";

export { runEntry } from "../exact/entry.js";

install(() => locateWorker(() => new Worker(new URL("./exact-worker.js", import.meta.url), { type: "module" })));

/** For a script, which is not a record but may import some. */
export function script(name: string, filename?: string): Pick<ModuleContext, "import" | "newWorker"> {
  const referrer = {
    linker: linkerOf(globalThis),
    name,
    meta: filename === undefined ? undefined : { url: keyOfId(filename) },
  };
  return {
    import: (phase, route, specifier, options) => importCall(referrer, phase, route, specifier, options),
    newWorker,
  };
}
