import { adoptNamespace, resolveLater, type DeferredImport } from "../../defer/deferred-module.js";
import { findCreatedSource } from "../../import-call/attributes.js";
import { sourceRecordOf } from "../../shared/source-record.js";
import { fs } from "./builtins.js";

export interface DeferOptions {
  type?: string;
  /** The JavaScript file that the compiler found, as a path under node_modules. If it is still there, resolving can wait. */
  installed?: string;
  cyclic?: boolean;
}

interface UnresolvedImport extends DeferOptions {
  specifier: string;
  label: string;
  /** The importer's path. */
  filename: string | undefined;
  /** The importer's URL or path. */
  base: string | undefined;
}

/**
 * Whether a file that the compiler found in a package is still there. Resolving would tell too, but it
 * parses the package's package.json, which for a large one takes longer than all the rest of start-up.
 */
function isInstalled(file: string, importer: string): boolean {
  const { existsSync } = fs();
  for (let directory = importer; /[\\/]/.test(directory);) {
    directory = directory.replace(/[\\/][^\\/]*$/, "");
    if (existsSync(`${directory}/node_modules/${file}`)) return true;
  }
  return false;
}

/** Defers what needs no resolving now: a created source, or a package that is plainly there. */
export function deferUnresolved(request: UnresolvedImport, resolve: () => DeferredImport): DeferredImport | undefined {
  const { installed, filename, base } = request;
  const created = sourceRecordOf(findCreatedSource(request, base));
  if (created?.deferNow) return adoptNamespace(created.deferNow(globalThis));
  return installed && filename && isInstalled(installed, filename) ? resolveLater(resolve) : undefined;
}
