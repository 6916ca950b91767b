import type { NodePath } from "@babel/core";
import { forEachStandIn } from "../pipeline/stand-ins.js";
import type { Phase } from "../specifiers.js";
import type { Unit } from "../unit.js";
import { hasAnyType, resolveAnyType } from "./declarations.js";

/** Why host mode cannot serve this build, if it cannot. */
export function unsupportedReason({ moduleTransform, host, caller }: Unit): string | undefined {
  if (moduleTransform !== undefined && moduleTransform !== "commonjs") {
    return `the "${moduleTransform}" module format has no way to. Compile to ES modules or CommonJS`;
  }
  if (host === "turbopack") return "Turbopack has no way to. Run `next dev --webpack` and `next build --webpack`";
  if (host !== "other-bundler") return undefined;
  return (
    `${caller} cannot follow host mode's output. Use { mode: "exact", entries: [...] }, ` +
    'or { host: "node" } if the import stays outside the bundle'
  );
}

export function rejectPhaseImports(unit: Unit, reason: string): void {
  const reject = (path: NodePath, phase: Phase, specifier: string | undefined): never => {
    const name = specifier === undefined ? "this module" : `"${specifier}"`;
    throw path.buildCodeFrameError(
      `Cannot ${phase === "defer" ? "defer" : "import the source of"} ${name}: ${reason}.`,
    );
  };
  for (const path of unit.program.get("body")) {
    if (path.isImportDeclaration() && path.node.phase) reject(path, path.node.phase, path.node.source.value);
    if (hasAnyType(path.node)) resolveAnyType(unit, path);
  }
  forEachStandIn(unit.program, ({ path, phase, literal }) => reject(path, phase, literal));
}
