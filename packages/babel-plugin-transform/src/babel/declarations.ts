import type * as t from "@babel/types";
import type { PlannedImport } from "../plan/types.js";
import { isWriteTarget } from "../syntax/references.js";
import { isRequest, phaseOf } from "../syntax/requests.js";
import { bindDeferred, bindSource, type Replacement } from "./bindings.js";
import type { SourceFile } from "./source-file.js";
import { insertStatements, removeStatements } from "./statements.js";

/** Splits the deferred imports wherever an ordinary one stands between them. */
function importGroupsOf(body: t.Statement[], phased: PlannedImport[]): PlannedImport[][] {
  const deferred = phased.filter(({ phase }) => phase === "defer");
  const byNode = new Map<t.Node, PlannedImport>(deferred.map((planned) => [planned.node, planned]));
  const importGroups: PlannedImport[][] = [[]];
  for (const node of body) {
    const planned = byNode.get(node);
    if (planned) importGroups.at(-1)?.push(planned);
    else if (isRequest(node) && phaseOf(node) === "evaluation") importGroups.push([]);
  }
  return importGroups.filter((importGroup) => importGroup.length > 0);
}

function replaceGroup(file: SourceFile, importGroup: PlannedImport[]): [PlannedImport, Replacement][] {
  const codes = file.output.deferred?.(file, importGroup) ?? [];
  const bound = codes.map((code, index) => bindDeferred(file, importGroup[index] as PlannedImport, code));
  bound.forEach(({ header }, index) => header.unshift(...(codes[index]?.declarations ?? [])));
  return bound.map((replacement, index) => [importGroup[index] as PlannedImport, replacement]);
}

/** @param phased The imports that are deferred, and those of sources. */
export function rewriteDeclarations(file: SourceFile, phased: PlannedImport[]): void {
  const { scope, node: program } = file.program;
  const assigned = phased.flatMap(({ bindings, chosenBy }) =>
    bindings.flatMap(({ localName, uses }) =>
      !chosenBy && uses.some(({ path }) => isWriteTarget(path))
        ? [[localName, scope.getBinding(localName)?.constantViolations ?? []] as const]
        : [],
    ),
  );
  const replacements = new Map(importGroupsOf(program.body, phased).flatMap((group) => replaceGroup(file, group)));

  const header: t.Statement[] = [];
  const footer: t.Statement[] = [];
  const removed = new Set<t.Node>();
  const replaced = new Map<t.Node, t.Statement>();
  for (const planned of phased) {
    const replacement = planned.phase === "source" ? bindSource(file, planned) : replacements.get(planned);
    if (!replacement) {
      planned.node.phase = null;
      continue;
    }
    header.push(...replacement.header);
    if (replacement.footer) footer.push(replacement.footer);
    for (const { local } of planned.node.specifiers) scope.removeBinding(local.name);
    if (replacement.inPlace) replaced.set(planned.node, replacement.inPlace);
    else removed.add(planned.node);
  }
  for (const path of replaced.size > 0 ? file.program.get("body") : []) {
    const inPlace = replaced.get(path.node);
    if (inPlace) scope.registerDeclaration(path.replaceWith(inPlace)[0]);
  }
  removeStatements(file, removed);

  const { body } = program;
  const firstStatement = body.findIndex(({ type }) => type !== "ImportDeclaration");
  insertStatements(file, firstStatement < 0 ? body.length : firstStatement, header);
  insertStatements(file, body.length, footer);
  // An assignment to an import must still throw once preset-env has lowered `const`.
  for (const [name, paths] of assigned) for (const path of paths) scope.getBinding(name)?.reassign(path);
}
