import { shared } from "../shared/registry.js";

interface EntryImporters {
  /** Some compiled module in this realm imports an entry from outside its cycles. */
  exist: boolean;
  /** The first module that imports an entry is being loaded. */
  loading: boolean;
}

export function entryImporters(): EntryImporters {
  return shared("entry-importers.1", globalThis, () => ({ exist: false, loading: false }));
}
