// Vite transforms again only the file that has changed. This adds the modules whose text rests on a scan of that file.
import type { DevEnvironment } from "vite";

/** The generated modules whose text depends on every file under their imports. */
const DEPENDS_ON_SCAN = /\.phase-(deferred|dynamicDefer|candidates)-/;

/**
 * @param isEdit Otherwise the file is new or gone, and any import may name another file than before.
 * @param staleFiles Files whose own output is now wrong.
 */
export function invalidateAfterChange(
  { moduleGraph, hot }: DevEnvironment,
  changed: string,
  isEdit: boolean,
  staleFiles: string[],
): void {
  const above = new Set(isEdit ? moduleGraph.getModulesByFile(changed) : moduleGraph.idToModuleMap.values());
  for (const module of above) {
    for (const importer of module.importers) above.add(importer);
    if (DEPENDS_ON_SCAN.test(module.id ?? "")) moduleGraph.invalidateModule(module);
  }
  for (const file of staleFiles) moduleGraph.onFileChange(file);
  if (staleFiles.length > 0) hot.send({ type: "full-reload" });
}
