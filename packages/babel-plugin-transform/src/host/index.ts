import t = require("@babel/types");
import { hasAnyOptions, makesSources, mayNeedRuntime, writtenType, type ImportCall } from "../analysis/import-calls.js";
import { warnOfMismatch } from "../module-types.js";
import { mayBeSource, possiblePatterns } from "../analysis/string-patterns.js";
import { at, someNode } from "../ast.js";
import type { Mode } from "../pipeline/job.js";
import { forEachStandIn } from "../pipeline/stand-ins.js";
import type { Unit } from "../unit.js";
import { commonJSEmitter } from "./emitters/commonjs.js";
import { needsRewriting, rewriteDeclarations } from "./declarations.js";
import { hostDeferrer } from "./deferrer.js";
import type { Emitter } from "./emitter.js";
import { jestEmitter } from "./emitters/jest.js";
import { eagerEmitter } from "./emitters/eager.js";
import { metroEmitter } from "./emitters/metro.js";
import { nodeEmitter } from "./emitters/node.js";
import { Prelude } from "./prelude.js";
import { rejectPhaseImports, unsupportedReason } from "./unsupported.js";
import { bundlerEmitter } from "./emitters/bundler.js";
import type { PluginHost } from "./generated.js";

interface Output {
  emitter: Emitter;
  prelude: Prelude;
}

function chooseOutput(unit: Unit, plugin: PluginHost | undefined): Output {
  const use = (runtimeEntry: string, create: (unit: Unit, prelude: Prelude) => Emitter): Output => {
    const prelude = new Prelude(unit, runtimeEntry);
    return { prelude, emitter: create(unit, prelude) };
  };
  if (plugin || unit.host === "webpack") return use("v2/bundle", (...parts) => bundlerEmitter(...parts, plugin));
  if (unit.host === "metro") return use("v2/metro", metroEmitter);
  if (unit.host === "eager") return use("v2/bundle", eagerEmitter);
  // Output names the oldest format that has what it needs.
  const format = unit.settings.defer ? "v2" : "v1";
  if (unit.host === "jest" && !unit.usesRequire) return use("v2/jest", jestEmitter);
  return unit.moduleTransform === "commonjs" || unit.host === "jest"
    ? use(`${format}/commonjs`, commonJSEmitter)
    : use(`${format}/node`, nodeEmitter);
}

const isIgnored = ({ specifier }: ImportCall): boolean =>
  !!specifier.leadingComments?.some(({ value }) => /ignore/i.test(value));

function rewriteCall(unit: Unit, emitter: Emitter, importCall: ImportCall): void {
  const { path, phase } = importCall;
  warnOfMismatch(unit, importCall, phase === "evaluation");
  path.replaceWith(at(emitter.importCall(importCall), path.node));
  // So that other plugins lower it.
  unit.program.requeue(path);
}

/** Leaves linking to the host, and changes only the imports that it lacks. */
export function hostMode(unit: Unit, plugin?: PluginHost): Mode {
  let output: Output | undefined;
  let writesAny: boolean | undefined;
  const reason = unsupportedReason(unit);
  // Such a file's import(x) is for a source, and webpack would warn that it cannot follow it.
  const bundlesSources = unit.host === "webpack" && makesSources(unit.program.node);

  return {
    hasSources: reason === undefined,
    comesLast: false,
    deferrer: hostDeferrer(unit, reason, plugin),

    treat(importCall) {
      if (reason !== undefined) return undefined;
      const { path, specifier } = importCall;
      const { known, type } = writtenType(importCall);
      if (known ? type === "any" : (writesAny ??= someNode(unit.program.node, hasAnyOptions))) return "rewrite";
      if (!(known ? mayNeedRuntime(importCall) : mayBeSource(specifier))) return undefined;
      // Metro fails the build on a call that it cannot follow, even behind a check.
      if (unit.host === "metro")
        return mayBeSource(specifier, path.scope) && !isIgnored(importCall) ? "rewrite" : undefined;
      if (unit.host !== "webpack") return "guard";
      // If the type turns out to be "any", what a constant names has to be in the bundle.
      return bundlesSources || (!known && possiblePatterns(specifier, path.scope).length > 0) ? "rewrite" : "guard";
    },

    rewrite(hasStandIns) {
      const program: t.Program = unit.program.node;
      const hasDeclarations = program.body.some(needsRewriting);
      if (!hasStandIns && !hasDeclarations) return;
      if (reason !== undefined) return rejectPhaseImports(unit, reason);

      const { emitter, prelude } = (output ??= chooseOutput(unit, plugin));
      if (hasStandIns) forEachStandIn(unit.program, (importCall) => rewriteCall(unit, emitter, importCall));
      if (hasDeclarations) rewriteDeclarations(unit, emitter, prelude);
      prelude.flush();
    },
  };
}
