import type { ModuleKind } from "../../specifiers.js";
import type { LoaderRun } from "./loader-run.js";

/** The only way that a user's text enters a generated module. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

export function importRuntime(bundler: LoaderRun): string {
  return `import * as phase from ${quote(`${bundler.origin.runtime}/v2/bundle`)};`;
}

export function assertTypeMatches(
  bundler: LoaderRun,
  specifier: string,
  kind: ModuleKind,
  type: string | undefined,
): void {
  if (type === "json" && kind !== "json") {
    throw new TypeError(
      `Cannot import ${bundler.label(specifier)} with type "json": it is not a JSON file. Remove the attribute.`,
    );
  }
}
