// How a file names the loader and the runtime. A workspace package may be unable to resolve either.
import { dirname, extname, join } from "node:path";
import { canResolve } from "../../../scan/resolve.js";
import { INSTALLED } from "../../../options.js";
import { relativeSpecifier } from "../../../specifiers.js";
import { cyclesRequest, requestFor, type Requester } from "./request.js";

/** The package's built files all stand in one folder. */
export const LOADER_FILE = join(dirname(__filename), `webpack-loader${extname(__filename)}`);

export const DEFER_ENTRY = "v4/webpack";
export const IMPORT_CALL_ENTRY = "v2/bundle";

export function byPath(importer: string): Requester {
  return { importer, loader: relativeSpecifier(dirname(importer), LOADER_FILE) };
}

/** By name where that works, since cached output outlives the path of a package. */
export function byNameOrPath(importer: string): Requester {
  return canResolve(INSTALLED.loader, importer) ? { importer, loader: INSTALLED.loader } : byPath(importer);
}

export function runtimeSpecifier(importer: string, entry: string, runtime = INSTALLED.runtime): string {
  const specifier = `${runtime}/${entry}`;
  if (runtime !== INSTALLED.runtime || canResolve(specifier, importer)) return specifier;
  return requestFor(byPath(importer), { make: "runtime", entry }, LOADER_FILE);
}

/** What a file whose functions a cycle may call imports in the runtime's place. */
export function cyclesSpecifier(requester: Requester, runtime: string | undefined): string {
  const isByName = requester.loader === INSTALLED.loader;
  const entry = `${runtime ?? INSTALLED.runtime}/${DEFER_ENTRY}`;
  return cyclesRequest(requester, runtime !== undefined || isByName ? entry : requester.loader, runtime);
}
