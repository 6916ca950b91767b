import { createHash } from "node:crypto";
import { dirname } from "node:path";
import type { Resolution } from "../graph/nodes.js";
import type { Bundler } from "./bundler.js";
import { quote } from "./quote.js";

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 8);
}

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
