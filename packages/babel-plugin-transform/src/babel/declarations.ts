import type { NodePath } from "@babel/core";
import { findReferences, hasDirectEval } from "../syntax/references.js";
import { isRequest, phaseOf, readRequest, typeOf, type RequestNode } from "../syntax/requests.js";
import { typeAttributes } from "./ast.js";
import { assertTypeMatches, exactTypeOf } from "../plan/module-types.js";
import type { SourceFile } from "./source-file.js";
import { bindDeferred, bindSource, describeUses, type Replacement } from "./bindings.js";
import type { DeferredRequest, Emitter, Host, PhaseImport } from "./output.js";
import { insertStatements, removeStatements } from "./statements.js";
import type { Prelude } from "./prelude.js";
import t = require("@babel/types");

export function hasAnyType(node: t.Node): boolean {
  return isRequest(node) && typeOf(node) === "any";
}

export function needsRewriting(node: t.Node): boolean {
  return (node.type === "ImportDeclaration" && !!node.phase) || hasAnyType(node);
}

/** Gives an ordinary import or re-export the exact type in place of "any". */
export function resolveAnyType(sourceFile: SourceFile, path: NodePath): void {
  const { specifier } = readRequest(path as NodePath<RequestNode>);
  const attributes = typeAttributes(exactTypeOf(sourceFile, specifier, "any"));
  Object.assign(path.node, { attributes, assertions: undefined });
}

/** Splits the deferred imports wherever an ordinary one stands between them. */
function importGroupsOf(body: t.Statement[], requests: DeferredRequest[]): DeferredRequest[][] {
  const byNode = new Map<t.Node, DeferredRequest>(requests.map((request) => [request.path.node, request]));
  const importGroups: DeferredRequest[][] = [[]];
  for (const node of body) {
    const request = byNode.get(node);
    if (request) importGroups.at(-1)?.push(request);
    else if (isRequest(node) && phaseOf(node) === "evaluation") importGroups.push([]);
  }
  return importGroups.filter((importGroup) => importGroup.length > 0);
}

function readPhaseImports(sourceFile: SourceFile, emitter: Emitter): PhaseImport[] {
  const { program } = sourceFile;
  const declared: Omit<PhaseImport, "references">[] = [];
  for (const path of program.get("body")) {
    if (!emitter.deferred && phaseOf(path.node) === "defer") (path.node as t.ImportDeclaration).phase = null;
    if (path.isImportDeclaration() && path.node.phase) {
      const request = readRequest(path);
      assertTypeMatches(sourceFile, request);
      declared.push({
        ...request,
        localName: path.node.specifiers[0]?.local.name ?? program.scope.generateUid("unused"),
      });
    } else if (hasAnyType(path.node)) {
      resolveAnyType(sourceFile, path);
    }
  }
  if (declared.length === 0) return [];
  const references = findReferences(
    program,
    declared.map(({ localName }) => localName),
  );
  return declared.map((each) => ({ ...each, references: references.get(each.localName) ?? [] }));
}

/** Rewrites `import defer`, `import source`, and declarations with `type: "any"`. */
export function rewriteDeclarations(host: Host, sourceFile: SourceFile, emitter: Emitter, prelude: Prelude): void {
  const { program } = sourceFile;
  const hasEval = hasDirectEval(program);
  const declarations = readPhaseImports(sourceFile, emitter);
  const assignments = declarations.map(
    ({ localName }) => [localName, program.scope.getBinding(localName)?.constantViolations ?? []] as const,
  );
  const replacements = new Map<NodePath, Replacement>();
  const deferred = declarations
    .filter(({ phase }) => phase === "defer")
    .map((each) => describeUses(sourceFile, each, hasEval));
  for (const importGroup of importGroupsOf(program.node.body, deferred)) {
    const codes = emitter.deferred?.(importGroup) ?? [];
    const bound = codes.map((code, index) => {
      const request = importGroup[index] as DeferredRequest;
      const replacement = bindDeferred(host, sourceFile, prelude, request, code);
      replacements.set(request.path, replacement);
      return replacement;
    });
    codes.forEach(({ declarations = [] }, index) => bound[index]?.header.unshift(...declarations));
  }

  const header: t.Statement[] = [];
  const footer: t.Statement[] = [];
  const removed = new Set<t.Node>();
  for (const request of declarations) {
    const { path, localName } = request;
    const replacement = replacements.get(path) ?? bindSource(sourceFile, request, emitter.source(request, localName));
    header.push(...replacement.header);
    if (replacement.footer) footer.push(replacement.footer);

    program.scope.removeBinding(localName);
    if (replacement.inPlace) program.scope.registerDeclaration(path.replaceWith(replacement.inPlace)[0]);
    else removed.add(path.node);
  }
  removeStatements(sourceFile, removed);

  const { body } = program.node;
  const firstStatement = body.findIndex((node) => !t.isImportDeclaration(node));
  insertStatements(sourceFile, firstStatement < 0 ? body.length : firstStatement, header);
  insertStatements(sourceFile, body.length, footer);
  // An assignment to an import must still throw once preset-env has lowered `const`.
  for (const [name, paths] of assignments) for (const path of paths) program.scope.getBinding(name)?.reassign(path);
}
