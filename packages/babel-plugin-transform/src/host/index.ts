import type { NodePath, PluginPass, Visitor } from "@babel/core";
import t = require("@babel/types");
import { mayHaveCalls } from "../analysis/import-calls.js";
import type { Unit } from "../unit.js";
import { rewriteCalls } from "./calls.js";
import { commonJSEmitter } from "./commonjs.js";
import { needsRewriting, rewriteDeclarations } from "./declarations.js";
import type { Emitter } from "./emitter.js";
import { nodeEmitter } from "./node.js";
import { Prelude } from "./prelude.js";
import { rejectPhaseImports, unsupportedReason } from "./unsupported.js";
import { webpackEmitter } from "./webpack/emitter.js";

function chooseEmitter(unit: Unit): { emitter: Emitter; prelude: Prelude } {
  const use = (runtimeEntry: string, create: (unit: Unit, prelude: Prelude) => Emitter) => {
    const prelude = new Prelude(unit, runtimeEntry);
    return { prelude, emitter: create(unit, prelude) };
  };
  if (unit.host === "webpack") return use("webpack", webpackEmitter);
  const becomesRequire = unit.moduleTransform === "commonjs" || (unit.host === "jest" && unit.isScript);
  return becomesRequire ? use("commonjs", commonJSEmitter) : use("node", nodeEmitter);
}

/**
 * The rewrite comes as late as it can, so that other plugins still see the imports:
 * they drop those that only name types, and change specifiers. But the CommonJS
 * transform must never see them, wherever it stands in the list of plugins.
 */
export function hostModeVisitor(unitOf: (pass: PluginPass) => Unit): Visitor<PluginPass> {
  const waiting = new WeakMap<PluginPass, () => void>();
  const lastStatements = new WeakSet<t.Node>();
  const finish = (pass: PluginPass): void => {
    const rewrite = waiting.get(pass);
    waiting.delete(pass);
    rewrite?.();
  };

  return {
    Program: {
      enter(program: NodePath<t.Program>, pass) {
        const hasCalls = mayHaveCalls(pass.file.code);
        const hasDeclarations = program.node.body.some(needsRewriting);
        if (!hasCalls && !hasDeclarations) return;

        const unit = unitOf(pass);
        const reason = unsupportedReason(unit);
        if (reason) return rejectPhaseImports(unit, reason);

        const { emitter, prelude } = chooseEmitter(unit);
        const beforeCommonJS = unit.moduleTransform === "commonjs";
        if (hasCalls && beforeCommonJS) {
          rewriteCalls(unit, emitter, prelude);
          prelude.flush();
        }
        waiting.set(pass, () => {
          if (hasCalls && !beforeCommonJS) rewriteCalls(unit, emitter, prelude);
          if (hasDeclarations) rewriteDeclarations(unit, emitter, prelude);
          prelude.flush();
        });
        if (hasDeclarations && beforeCommonJS) {
          // Visited after all the code, and before any plugin leaves the program.
          const last = t.emptyStatement();
          lastStatements.add(last);
          program.node.body.push(last);
        }
      },
      exit: (_, pass) => finish(pass),
    },
    EmptyStatement(path, pass) {
      if (!lastStatements.has(path.node)) return;
      path.remove();
      finish(pass);
    },
  };
}
