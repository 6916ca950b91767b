import type { NodePath } from "@babel/core";
import type { OptionMatcher } from "../plan/option-patterns.js";
import {
  type ImportCallChange,
  isImportCall,
  mayStartSource,
  readImportCall,
  type ImportCall,
} from "../syntax/import-calls.js";
import { phaseOf } from "../syntax/requests.js";
import { passesOf, type File, type SourceFile } from "./source-file.js";
import { isInNodeModules } from "../specifiers.js";
import { someNode } from "../syntax/tree.js";
import { applyBarrelsOption, type BarrelRewrite } from "../plan/barrels-option.js";
import { PhaseKeeper } from "./phase-keeper.js";
import { applyDeferOption, type Deferrer } from "../plan/defer-option.js";
import { refuseExportDefer } from "./export-defer.js";
import { expandGuards, guardImport, guardWorker, isGuarded } from "./guards.js";
import { beforeModuleTransform } from "./passes.js";
import { maskPhase, isInnerImport, unmaskIfReplaced } from "./masked-calls.js";
import t = require("@babel/types");

/** What a mode does with a file. */
export interface Mode {
  /** What becomes of an import call that has no phase: the mode rewrites it, or it is checked for a source, or neither. */
  classifyImportCall(importCall: ImportCall): ImportCallChange;
  /** For the `defer` option. */
  deferrer: Deferrer;
  /** For the `barrels` option, where that does anything. */
  barrels?: BarrelRewrite;
  /** Whether a source can reach the file at all. */
  hasSources: boolean;
  /** Whether the rewrite waits until no other plugin can see its output. */
  rewritesLast: boolean;
  /** @param hasMaskedCalls Some import calls wait to be rewritten. */
  rewrite(hasMaskedCalls: boolean): void;
}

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
  /** The CommonJS transform has run. Its variables do not say which module a `Worker` came from, so none gets a guard. */
  #isLowered = false;

  constructor(
    readonly sourceFile: SourceFile,
    private readonly mode: Mode,
  ) {
    this.#passesLeft = passesOf(sourceFile.file.opts).length;
    refuseExportDefer(sourceFile, true);
    this.phaseKeeper = new PhaseKeeper(sourceFile);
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
        if (this.#isLowered && !mode.rewritesLast) this.#rewrite();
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
    const change = importCall.phase === "evaluation" ? this.mode.classifyImportCall(importCall) : "rewrite";
    if (change === "rewrite") {
      this.#hasMaskedCalls = true;
      maskPhase(this.sourceFile, importCall);
    } else if (change === "guard") {
      this.#hasGuards = true;
      guardImport(this.sourceFile, importCall);
    }
  }

  inspectNew(path: NodePath<t.NewExpression>): void {
    if (!this.mode.hasSources || this.#isLowered || isGuarded(path.node) || !mayStartSource(path)) return;
    this.#hasGuards = true;
    guardWorker(path);
  }

  /** Without a module transform, host mode rewrites here, where other plugins can still lower its output. */
  leaveProgram(): void {
    if (this.#passesLeft === 0 && !this.mode.rewritesLast && this.sourceFile.moduleTransformKey === undefined)
      this.#rewrite();
  }

  /** Exact mode rewrites here, after the last traversal. */
  leavePass(): void {
    if (this.#passesLeft > 0) return;
    // For host mode too, since other plugins may have added imports as they left the program.
    this.#rewrite();
    if (this.#hasGuards) expandGuards(this.sourceFile);
    this.mode.barrels?.finish();
  }

  #rewrite(): void {
    const hasMaskedCalls = this.#hasMaskedCalls;
    this.#hasMaskedCalls = false;
    refuseExportDefer(this.sourceFile, false);
    this.phaseKeeper.restorePhases();
    if (!this.#hasAppliedOptions) this.#applyOptions();
    this.#hasAppliedOptions = true;
    this.mode.rewrite(hasMaskedCalls);
  }

  #applyOptions(): void {
    const { sourceFile, mode } = this;
    const { defer: named, barrels } = sourceFile.matchers;
    if (!named && !barrels) return;
    // Only a match "by name" gets a warning if it stays ordinary. A package gets none, since the user cannot mend it.
    const isInstalled = sourceFile.settings.compilesPackages && isInNodeModules(sourceFile.filename ?? "");
    const defer: OptionMatcher | undefined =
      named && isInstalled ? (...names) => named(...names) && "by pattern" : named;
    const imports = (): NodePath<t.ImportDeclaration>[] =>
      sourceFile.program.get("body").filter((path) => path.isImportDeclaration());
    const reexports = applyBarrelsOption(sourceFile, defer, mode.barrels);
    if (defer) applyDeferOption(sourceFile, imports(), defer, mode.deferrer);
    mode.barrels?.rewrite(reexports, imports(), mode.deferrer);
  }
}
