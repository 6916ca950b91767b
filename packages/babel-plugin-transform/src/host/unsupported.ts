import type { NodePath } from "@babel/core";
import { forEachStandIn } from "../pipeline/stand-ins.js";
import type { Phase } from "../specifiers.js";
import type { Unit } from "../unit.js";
import { hasAnyType, resolveAnyType } from "./declarations.js";

/** @vitejs/plugin-react names no caller, but nothing else passes these options together. */
function isFromReactPlugin({ parserOpts, generatorOpts, sourceMaps }: Unit["file"]["opts"]): boolean {
  return !!(parserOpts?.allowAwaitOutsideFunction && generatorOpts?.decoratorsBeforeExport && sourceMaps);
}

/** Why host mode cannot serve this build, if it cannot. */
export function unsupportedReason({ moduleTransform, host, caller, settings, file }: Unit): string | undefined {
  if (moduleTransform !== undefined && moduleTransform !== "commonjs") {
    return `the "${moduleTransform}" module format has no way to. Compile to ES modules or CommonJS`;
  }
  if (host === "turbopack") return "Turbopack has no way to. Run `next dev --webpack` and `next build --webpack`";
  const isGuessed = settings.host === "auto" && caller === undefined && isFromReactPlugin(file.opts);
  if (host !== "other-bundler" && !isGuessed) return undefined;
  const name = isGuessed ? "Vite" : (caller as string);
  const ownPlugin = (tool: string): string => `"${settings.loader.replace(/[^/]+$/, tool)}"`;
  const first = /esbuild/i.test(name)
    ? `Use the plugin ${ownPlugin("esbuild")} in place of this one, or`
    : /vite|roll/i.test(name)
      ? `With Vite, use the plugin ${ownPlugin("vite")} in place of this one. Or use`
      : "Use";
  return (
    `${name} cannot follow host mode's output. ${first} { mode: "exact", entries: [...] }, ` +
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
