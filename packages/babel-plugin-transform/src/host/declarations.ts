import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { nameAfter } from "../analysis/names.js";
import { isRequest, readRequest, typeOf, type RequestNode, type StaticRequest } from "../analysis/requests.js";
import { assertTypeMatches, kindOf } from "../module-types.js";
import { findReferences, isWriteTarget, memberUse, replaceReference, type Reference } from "../analysis/references.js";
import { arrow, at, call, declare, identifier, member, typeAttributes } from "../ast.js";
import type { Unit } from "../unit.js";
import type { Emitter } from "./emitter.js";
import { insertStatements } from "./insert.js";
import type { Prelude } from "./prelude.js";

export function hasAnyType(node: t.Node): boolean {
  return isRequest(node) && typeOf(node) === "any";
}

export function needsRewriting(node: t.Node): boolean {
  return (node.type === "ImportDeclaration" && !!node.phase) || hasAnyType(node);
}

/** Gives an ordinary import or re-export the exact type in place of "any". */
export function resolveAnyType(unit: Unit, path: NodePath): void {
  const { specifier } = readRequest(path as NodePath<RequestNode>);
  const attributes = typeAttributes(kindOf(unit, specifier) === "json" ? "json" : undefined);
  Object.assign(path.node, { attributes, assertions: undefined });
}

/** What replaces one declaration. */
interface Replacement {
  inPlace?: t.Statement;
  /** Runs before the module's own code. */
  header: t.Statement[];
  /** Runs after it. */
  footer?: t.Statement;
}

interface Context {
  unit: Unit;
  emitter: Emitter;
  prelude: Prelude;
}

/** A hoisted function that computes its value once and then replaces itself. V8 inlines that away, but not `??=`. */
function lazyValue(name: string, value: t.Expression): t.Statement {
  const replaceSelf = t.assignmentExpression("=", identifier(name), arrow(identifier("value")));
  const body = t.blockStatement([declare("const", "value", value), t.returnStatement(call(replaceSelf))]);
  // On one line.
  return Object.assign(t.functionDeclaration(identifier(name), [], body), { _compact: true });
}

/** Whether a call can take the reference's place. */
function isExpression({ path }: Reference): boolean {
  return t.isIdentifier(path.node) && !t.isExportSpecifier(path.parent) && !isWriteTarget(path);
}

function replaceDeferred(
  { unit, emitter, prelude }: Context,
  request: StaticRequest,
  localName: string,
  references: Reference[],
): Replacement {
  const { scope } = unit.program;
  const uses = references.map((reference) => ({ reference, use: memberUse(reference) }));
  const escapes = uses.some(({ use }) => !use) || !scope.getBinding(localName)?.constant;
  const early = references.some((reference) => reference.early);
  const usedNames = escapes ? undefined : [...new Set(uses.flatMap(({ use }) => (use ? [use.name] : [])))].sort();
  const code = emitter.deferred({ ...request, localName, usedNames, early });

  // Copied even from an import, since a bundler's getter for that is slow in a hot call.
  const name = nameAfter(scope, localName);
  const handle = (): t.Expression => (early ? call(identifier(name)) : identifier(name));
  at(code.handle, request.path.node);
  const header = early
    ? [lazyValue(name, code.handle), t.expressionStatement(handle())]
    : [at(declare("const", name, code.handle), request.path.node)];

  for (const { reference, use } of uses) {
    // Once the namespace escapes, a callee could compare its `this` with it.
    if (use && !(escapes && use.isCall)) {
      replaceReference(reference.path, member(handle(), "exports"));
    } else if (reference.early && isExpression(reference)) {
      replaceReference(reference.path, prelude.callRuntime("namespace", handle()));
    }
  }
  if (escapes) header.push(declare("const", localName, prelude.callRuntime("namespace", handle())));

  const finished = code.finish && prelude.callRuntime("finished", code.finish === "handle" ? handle() : code.finish);
  return { inPlace: code.inPlace, header, footer: finished && t.expressionStatement(finished) };
}

function replaceSource(
  { unit, emitter }: Context,
  request: StaticRequest,
  localName: string,
  references: Reference[],
): Replacement {
  const source = emitter.source(request, localName);
  if (!source) return { header: [] };
  at(source, request.path.node);

  const early = references.filter((reference) => reference.early && isExpression(reference));
  if (early.length === 0) return { header: [declare("const", localName, source)] };
  const name = nameAfter(unit.program.scope, localName);
  for (const { path } of early) replaceReference(path, call(identifier(name)));
  return { header: [lazyValue(name, source), declare("const", localName, call(identifier(name)))] };
}

/** Rewrites `import defer`, `import source`, and declarations with `type: "any"`. */
export function rewriteDeclarations(unit: Unit, emitter: Emitter, prelude: Prelude): void {
  const { program } = unit;
  const declarations: { request: StaticRequest; localName: string }[] = [];
  for (const path of program.get("body")) {
    if (path.isImportDeclaration() && path.node.phase) {
      const request = readRequest(path);
      assertTypeMatches(unit, request);
      declarations.push({
        request,
        localName: path.node.specifiers[0]?.local.name ?? program.scope.generateUid("unused"),
      });
    } else if (hasAnyType(path.node)) {
      resolveAnyType(unit, path);
    }
  }
  if (declarations.length === 0) return;

  const references = findReferences(
    program,
    declarations.map(({ localName }) => localName),
  );
  const assignments = declarations.map(
    ({ localName }) => [localName, program.scope.getBinding(localName)?.constantViolations ?? []] as const,
  );
  const header: t.Statement[] = [];
  const footer: t.Statement[] = [];
  for (const { request, localName } of declarations) {
    const replace = request.phase === "defer" ? replaceDeferred : replaceSource;
    const replacement = replace({ unit, emitter, prelude }, request, localName, references.get(localName) ?? []);
    header.push(...replacement.header);
    if (replacement.footer) footer.push(replacement.footer);

    program.scope.removeBinding(localName);
    if (replacement.inPlace) program.scope.registerDeclaration(request.path.replaceWith(replacement.inPlace)[0]);
    else request.path.remove();
  }

  const { body } = program.node;
  const firstStatement = body.findIndex((node) => !t.isImportDeclaration(node));
  insertStatements(unit, firstStatement < 0 ? body.length : firstStatement, header);
  insertStatements(unit, body.length, footer);
  // Lets preset-env keep them errors when it lowers `const`.
  for (const [name, paths] of assignments) for (const path of paths) program.scope.getBinding(name)?.reassign(path);
}
