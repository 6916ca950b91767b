import { installHook } from "./hook.js";
import { intrinsics } from "./intrinsics.js";
import { registry, type SourceRecord } from "../shared/registry.js";

export function attachRecord<Source extends object>(source: Source, record: SourceRecord): Source {
  // This also makes WebAssembly.Module inherit from AbstractModuleSource.
  installHook(intrinsics().AbstractModuleSource.prototype);
  registry().records.set(source, record);
  return source;
}

export function createSource(record: SourceRecord): object {
  // postMessage refuses a Proxy, where it would send a plain object as an empty one.
  return attachRecord(new Proxy(Object.create(intrinsics().ModuleSource.prototype) as object, {}), record);
}
