import type { NodePath } from "@babel/core";
import { phaseOf } from "../analysis/requests.js";
import { literalOf } from "../analysis/string-patterns.js";
import type { Unit } from "../unit.js";
import { hasAnyType, resolveAnyType } from "./declarations.js";

/** Why host mode cannot serve this build, if it cannot. */
export function unsupportedReason({ moduleTransform, host, caller }: Unit): string | undefined {
  if (moduleTransform !== undefined && moduleTransform !== "commonjs") {
    return `the "${moduleTransform}" module format has no way to. Compile to ES modules or CommonJS`;
  }
  if (host !== "other-bundler") return undefined;
  return (
    `${caller} cannot follow host mode's output. Use { mode: "exact", entries: [...] }, ` +
    'or { host: "node" } if the import stays outside the bundle'
  );
}

export function rejectPhaseImports(unit: Unit, reason: string): void {
  const check = (path: NodePath): void => {
    const phase = phaseOf(path.node);
    if (phase === "evaluation") return;
    const specifier = literalOf((path.get("source") as NodePath).node);
    const name = specifier === undefined ? "this module" : `"${specifier}"`;
    throw path.buildCodeFrameError(
      `Cannot ${phase === "defer" ? "defer" : "import the source of"} ${name}: ${reason}.`,
    );
  };
  unit.program.traverse({ ImportDeclaration: check, ImportExpression: check });
  for (const path of unit.program.get("body")) if (hasAnyType(path.node)) resolveAnyType(unit, path);
}
