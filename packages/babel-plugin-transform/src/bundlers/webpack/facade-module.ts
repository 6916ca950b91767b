import type { Facade } from "../generated.js";
import { exportsView } from "../facade.js";
import type { LoaderRun } from "./loader-run.js";
import { quote } from "../quote.js";
import { importRuntime } from "./text.js";

/** An ES module, so that the target is resolved as an import would resolve it. */
export function facadeModule(bundler: LoaderRun, facade: Facade): string {
  const { specifier, type, names, marked, commonJS } = facade;
  const isPlain = names !== undefined && !names.includes("default");
  const exports = !commonJS
    ? exportsView(names)
    : isPlain
      ? "Object(phase.unwrap(target))"
      : `phase.interopOf(target, ${commonJS === "node"})`;
  return [
    commonJS ? importRuntime(bundler) : "",
    `import * as target from ${quote(specifier)}${type ? ` with { type: ${quote(type)} }` : ""};`,
    `export default ${exports};`,
    // Naming itself keeps it out of its importer's scope, where webpack would wrap it and all under it, and slow each read.
    !commonJS && bundler.isProduction
      ? `require.resolveWeak(${quote(bundler.request({ ...facade, make: "facade" }))});`
      : "",
    // Not a constant, which the bundler could inline.
    marked ? "export var phaseImportsDone = [];" : "",
  ].join("\n");
}
