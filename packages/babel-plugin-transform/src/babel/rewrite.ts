// Host mode leaves linking to the host, and rewrites only the syntax that the host does not have.
import type * as t from "@babel/types";
import { planCall } from "../plan/calls.js";
import { reportWarnings } from "../plan/report.js";
import type { FilePlan } from "../plan/types.js";
import type { Phase } from "../specifiers.js";
import { at, bareImport, typeAttributes } from "./ast.js";
import { rewriteDeclarations } from "./declarations.js";
import { forEachMaskedCall } from "./masked-calls.js";
import type { SourceFile } from "./source-file.js";

export function rejectPhaseImports(file: SourceFile, reason: string): void {
  const reject = (node: t.Node, phase: Phase, specifier: string | undefined): never => {
    const name = specifier === undefined ? "this module" : `"${specifier}"`;
    throw file.buildError(
      node,
      `Cannot ${phase === "defer" ? "defer" : "import the source of"} ${name}: ${reason}.`,
      SyntaxError,
    );
  };
  for (const node of file.program.node.body)
    if (node.type === "ImportDeclaration" && node.phase) reject(node, node.phase, node.source.value);
  forEachMaskedCall(file.program, ({ path, phase, literal }) => reject(path.node, phase, literal));
}

export function rewriteCalls(file: SourceFile): void {
  forEachMaskedCall(file.program, (importCall) => {
    const { path } = importCall;
    const planned = planCall(file, file.host, importCall);
    reportWarnings(file, planned.warnings);
    path.replaceWith(at(file.output.importCall?.(file, planned) as t.Expression, path.node));
    // So that other plugins lower it.
    file.program.requeue(path);
  });
}

export function applyPlan(file: SourceFile, plan: FilePlan): void {
  for (const { node, type } of plan.anyTypes)
    Object.assign(node, { attributes: typeAttributes(type), assertions: undefined });
  const phased = plan.imports.filter(({ phase }) => phase !== "evaluation");
  if (phased.length > 0) rewriteDeclarations(file, phased);
  if (plan.isInOrderedCycle && !file.whyUnsupported) file.output.enterCycle?.(file);
}

export function hoistImports(file: SourceFile, { before, specifiers }: NonNullable<FilePlan["hoisted"]>): void {
  const { body } = file.program.node;
  body.splice(body.indexOf(before as t.Statement), 0, ...specifiers.map((specifier) => bareImport(specifier)));
}
