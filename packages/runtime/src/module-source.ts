import { intrinsics, RECORD_LOOKUP } from "./intrinsics.js";
import { registry, type Realm } from "./registry.js";
import { isObject } from "./values.js";
import type { StartWorker } from "./worker.js";

/** What can be done with the module behind a source. Shared between versions of the runtime. */
export interface SourceRecord {
  import(realm: Realm): Promise<object>;
  defer(realm: Realm): Promise<object>;
  /** For a static `import defer` that names a created source. */
  deferNow?(realm: Realm): object;
  startWorker?: StartWorker;
}

export function attachRecord<Source extends object>(source: Source, record: SourceRecord): Source {
  // Makes WebAssembly.Module inherit from AbstractModuleSource.
  intrinsics();
  registry().records.set(source, record);
  return source;
}

export function createSource(record: SourceRecord): object {
  // postMessage refuses a Proxy, where it would send a plain object as an empty one.
  return attachRecord(new Proxy(Object.create(intrinsics().ModuleSource.prototype) as object, {}), record);
}

/** The proposal's GetModuleSourceModuleRecord. */
export function sourceRecordOf(value: unknown): SourceRecord | undefined {
  if (!isObject(value)) return undefined;
  const local = registry().records.get(value);
  if (local) return local;

  const prototype = Object.getPrototypeOf(value) as object | null;
  const lookUp: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, RECORD_LOOKUP)?.value;
  return typeof lookUp === "function" ? (lookUp(value) as SourceRecord | undefined) : undefined;
}
