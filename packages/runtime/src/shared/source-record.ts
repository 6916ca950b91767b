import { registry, type SourceRecord } from "./registry.js";
import { isObject } from "./values.js";

/** A method of ModuleSource.prototype, by which another realm finds a source's record. */
export const RECORD_LOOKUP = /* @__PURE__ */ Symbol.for("phase-imports.record");

/** The proposal's GetModuleSourceModuleRecord. */
export function sourceRecordOf(value: unknown): SourceRecord | undefined {
  if (!isObject(value)) return undefined;
  const local = registry().records.get(value);
  if (local) return local;

  const prototype = Object.getPrototypeOf(value) as object | null;
  const lookUp: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, RECORD_LOOKUP)?.value;
  return typeof lookUp === "function" ? (lookUp(value) as SourceRecord | undefined) : undefined;
}
