import { dirname } from "node:path";
import type { Resolution } from "../graph/nodes.js";
import type { Bundler } from "./bundler.js";
import { shortHash } from "./requests.js";
import { quote } from "../specifiers.js";

/** The same for every spelling of one module, and free of absolute paths. */
export function keyOf(bundler: Bundler, specifier: string, resolved: Resolution): string {
  const name = resolved?.path
    ? bundler.fromRoot(resolved.resource ?? resolved.path)
    : /^\.|!/.test(specifier)
      ? `${bundler.fromRoot(dirname(bundler.importer))} ${specifier}`
      : specifier.replace(/^node:/, "");
  return bundler.isProduction ? shortHash(name) : name;
}

/** @param load An expression for a module whose default export is the target's exports. */
export function handleExpression(
  bundler: Bundler,
  specifier: string,
  resolved: Resolution,
  load: string,
  cyclic = false,
  parameter = "",
): string {
  const label = bundler.isProduction ? [] : [quote(bundler.label(specifier))];
  const rest = cyclic || label.length > 0 ? [String(cyclic), ...label] : [];
  return `phase.handle(${[quote(keyOf(bundler, specifier, resolved)), `(${parameter}) => ${load}`, ...rest].join(", ")})`;
}
