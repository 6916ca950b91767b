// What the register entry's output calls for the options. It makes no handle until an import is used.
import { asOrdinaryImport } from "../defer/ordinary-import.js";
import { showCallers } from "../defer/stack.js";
import { createHandle } from "../hosts/node/phase-imports.js";
import type { RegisterRuntime } from "../shared/compiler.js";
import { registry, type Tracer } from "../shared/registry.js";
import { handlePastBarrel } from "./past-barrel.js";

const traced = /* @__PURE__ */ new Map<string, ReturnType<Tracer> | undefined>();

export const declare: RegisterRuntime["declare"] = (importer, specifier) =>
  void traced.set(`${importer} ${specifier}`, registry().tracer?.(importer, specifier));

export const use: RegisterRuntime["use"] = (meta, specifier, { names, paths, takes } = {}) => {
  function evaluate(): object {
    const handle = paths
      ? handlePastBarrel(meta, specifier, paths, { names, takes })
      : createHandle(meta, specifier, {});
    return asOrdinaryImport(handle, specifier, paths ? [] : names).evaluate();
  }
  try {
    const exports = (traced.size > 0 && traced.get(`${meta.url} ${specifier}`)?.(evaluate)) || evaluate();
    return () => exports;
  } catch (error) {
    throw showCallers(error);
  }
};
