import { dirname } from "node:path";
import type { Resolution } from "../../scan/nodes.js";
import { moduleId } from "../../scan/packages.js";
import { quote, relativePath } from "../../specifiers.js";
import type { Bundler } from "./bundler.js";
import { shortHash } from "./generated-names.js";

/** How messages name an import. */
export function labelOf({ root, importer }: Bundler, specifier: string): string {
  return `"${specifier}" in ${moduleId(importer, root)}`;
}

/** How the runtime knows a module: the same for every spelling of it, and free of absolute paths. */
export function keyOf({ root, importer, isProduction }: Bundler, specifier: string, resolved: Resolution): string {
  const name = resolved?.path
    ? relativePath(root, resolved.resource ?? resolved.path)
    : /^\.|!/.test(specifier)
      ? `${relativePath(root, dirname(importer))} ${specifier}`
      : specifier.replace(/^node:/, "");
  return isProduction ? shortHash(name) : name;
}

/** @param load A function that gives a module whose default export is the target's exports. */
export function handleExpression(
  bundler: Bundler,
  { specifier, resolved }: { specifier: string; resolved: Resolution },
  load: string,
  cyclic = false,
): string {
  const label = bundler.isProduction ? [] : [quote(labelOf(bundler, specifier))];
  const rest = cyclic || label.length > 0 ? [String(cyclic), ...label] : [];
  return `phase.handle(${[quote(keyOf(bundler, specifier, resolved)), load, ...rest].join(", ")})`;
}
