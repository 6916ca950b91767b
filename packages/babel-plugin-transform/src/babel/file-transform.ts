import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { changeOfCall } from "../plan/calls.js";
import { hasPhaseOrAnyType, planFile } from "../plan/index.js";
import type { OptionMatchers } from "../plan/option-patterns.js";
import { explainPlan, reportWarnings } from "../plan/report.js";
import { isExplaining } from "../plan/screen.js";
import type { FilePlan } from "../plan/types.js";
import { isImportCall, mayStartSource, readImportCall, type ImportCall } from "../syntax/import-calls.js";
import { phaseOf } from "../syntax/requests.js";
import { someNode } from "../syntax/tree.js";
import { applyBarrelPlan } from "./barrels/index.js";
import { refuseExportDefer } from "./export-defer.js";
import { expandGuards, guardImport, guardWorker, isGuarded } from "./guards.js";
import { maskPhase, isInnerImport, unmaskIfReplaced } from "./masked-calls.js";
import { beforeModuleTransform } from "./passes.js";
import { PhaseKeeper } from "./phase-keeper.js";
import { applyPlan, hoistImports, rejectPhaseImports, rewriteCalls } from "./rewrite.js";
import { passesOf, type File, type SourceFile } from "./source-file.js";

/** The build starts each of the runtime's files with this comment, which a vendored copy keeps. */
export function isOwnRuntime({ ast }: File): boolean {
  const [first] = ast.comments ?? [];
  return first?.value === " @phase-imports/runtime" && !someNode(ast.program, (node) => phaseOf(node) !== "evaluation");
}

/** Any `import.` but `import.meta`, with room for a comment before the dot. */
const MAY_HAVE_PHASE_CALL = /\bimport\s*(\/|\.(?!meta))/;

function hasPhaseCall({ code, ast }: File): boolean {
  // A syntax tree may come without its text.
  if (code && !MAY_HAVE_PHASE_CALL.test(code)) return false;
  return someNode(ast.program, (node) => isImportCall(node) && phaseOf(node) !== "evaluation");
}

/**
 * One file's way past the other plugins. The rewrite comes late, so that they still see the imports:
 * they drop those that name only types, and change specifiers. But a module transform must never see them.
 */
export class FileTransform {
  readonly phaseKeeper: PhaseKeeper;
  #passesLeft: number;
  #hasMaskedCalls = false;
  #hasGuards = false;
  #hasAppliedOptions = false;
  /** What the `barrels` option has left until all other plugins have run. */
  #finishBarrels?: () => void;
  /** The rewrite waits until no other plugin can see its output. */
  readonly #rewritesLast: boolean;
  /** The CommonJS transform has run. Its variables do not say which module a `Worker` came from, so none gets a guard. */
  #isLowered = false;

  constructor(
    readonly sourceFile: SourceFile,
    private readonly options: OptionMatchers,
  ) {
    this.#passesLeft = passesOf(sourceFile.file.opts).length;
    refuseExportDefer(sourceFile, true);
    this.#rewritesLast = !!sourceFile.baseOutput.wholeFile;
    this.phaseKeeper = new PhaseKeeper(sourceFile);
    if (options.defer ?? options.barrels) sourceFile.output.withOptions?.(sourceFile);
    // Some plugins do all their work as they enter the program.
    if (hasPhaseCall(sourceFile.file)) {
      const maskIfPhased = (path: NodePath): void => {
        if (phaseOf(path.node) !== "evaluation") this.inspectCall(path);
      };
      sourceFile.program.traverse({ CallExpression: maskIfPhased, ImportExpression: maskIfPhased });
    }
    // With a module transform, the rewrite comes just before that. It may only visit an import call that stays ordinary.
    beforeModuleTransform(sourceFile, (path, when) => {
      const { node } = path;
      if (path.isProgram()) {
        this.#isLowered = when === "exit";
        if (this.#isLowered && !this.#rewritesLast) this.#rewrite();
        return true;
      }
      this.inspectCall(path);
      return path.node === node && !isInnerImport(path);
    });
  }

  enterPass(): void {
    this.#passesLeft--;
  }

  inspectCall(path: NodePath): void {
    if (isInnerImport(path)) return unmaskIfReplaced(path.parentPath as NodePath);
    if (!isImportCall(path.node) || isGuarded(path.node)) return;
    const importCall = readImportCall(path) as ImportCall;
    const { baseOutput, whyUnsupported } = this.sourceFile;
    if (importCall.phase === "evaluation" && (this.#rewritesLast || whyUnsupported)) return;
    const change = changeOfCall(importCall, baseOutput.traits ?? {});
    if (change === "rewrite") {
      this.#hasMaskedCalls = true;
      maskPhase(this.sourceFile, importCall);
    } else if (change === "guard") {
      this.#hasGuards = true;
      guardImport(this.sourceFile, importCall);
    }
  }

  inspectNew(path: NodePath<t.NewExpression>): void {
    if (this.#isLowered || isGuarded(path.node) || !mayStartSource(path) || this.sourceFile.whyUnsupported) return;
    this.#hasGuards = true;
    guardWorker(path);
  }

  /** Without a module transform, host mode rewrites here, where other plugins can still lower its output. */
  leaveProgram(): void {
    if (this.#passesLeft === 0 && !this.#rewritesLast && this.sourceFile.moduleTransformKey === undefined)
      this.#rewrite();
  }

  /** Exact mode rewrites here, after the last traversal. */
  leavePass(): void {
    if (this.#passesLeft > 0) return;
    // For host mode too, since other plugins may have added imports as they left the program.
    this.#rewrite();
    if (this.#hasGuards) expandGuards(this.sourceFile);
    this.#finishBarrels?.();
  }

  /** Undefined if the file's declarations stay as they are. The options apply only the first time. */
  #plan(): FilePlan | undefined {
    const { sourceFile } = this;
    const { body } = sourceFile.program.node;
    const isFirst = !this.#hasAppliedOptions;
    const options = isFirst ? this.options : {};
    this.#hasAppliedOptions = true;
    const hasOption = !!(options.defer ?? options.barrels);
    const explains = isFirst && isExplaining() && (hasOption || !sourceFile.caller.appliesOptions);
    if (!hasOption && !explains && (this.#rewritesLast || !body.some(hasPhaseOrAnyType))) return undefined;
    const plan = planFile(sourceFile, sourceFile.host, options);
    reportWarnings(sourceFile, plan.warnings);
    if (explains) explainPlan(sourceFile, plan, options, this.phaseKeeper.written);
    return plan;
  }

  #rewrite(): void {
    const { sourceFile } = this;
    const hasMaskedCalls = this.#hasMaskedCalls;
    this.#hasMaskedCalls = false;
    this.phaseKeeper.restorePhases();
    refuseExportDefer(sourceFile, false);
    const { whyUnsupported, baseOutput } = sourceFile;
    const hasPhase = (node: t.Node): boolean => phaseOf(node) !== "evaluation";
    if (whyUnsupported && (hasMaskedCalls || sourceFile.program.node.body.some(hasPhase)))
      rejectPhaseImports(sourceFile, whyUnsupported);
    // Calls first, since their arguments may use a deferred import.
    if (hasMaskedCalls && !baseOutput.wholeFile) rewriteCalls(sourceFile);

    const plan = this.#plan();
    if (plan?.hoisted) hoistImports(sourceFile, plan.hoisted);
    if (baseOutput.wholeFile) return baseOutput.wholeFile(sourceFile, plan, hasMaskedCalls);
    if (plan) {
      this.#finishBarrels ??= applyBarrelPlan(sourceFile, plan);
      applyPlan(sourceFile, plan);
    }
    if (plan || hasMaskedCalls) sourceFile.prelude.flush();
  }
}
