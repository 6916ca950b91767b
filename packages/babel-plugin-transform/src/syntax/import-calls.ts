import { isBuiltin } from "node:module";
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { isRelative, type Phase } from "../specifiers.js";
import { babelTypes, is, isClass, isFunction, isName, markerOf, nameOf, programTest } from "./tree.js";
import { phaseOf } from "./requests.js";
import { literalOf, mayBeSource, possiblePatterns, unwrap } from "./string-patterns.js";

export interface ImportCall {
  path: NodePath;
  phase: Phase;
  specifier: t.Expression;
  options: t.Expression | undefined;
  /** The specifier, if it is a fixed string. */
  literal: string | undefined;
}

/** Babel 7 gives `import()` one shape and Babel 8 another. */
export function isImportCall(node: t.Node): boolean {
  return node.type === "ImportExpression" || (node.type === "CallExpression" && node.callee.type === "Import");
}

export function argumentsOf(importCall: t.Node): t.Expression[] {
  if (importCall.type !== "ImportExpression") return (importCall as t.CallExpression).arguments as t.Expression[];
  return importCall.options ? [importCall.source, importCall.options] : [importCall.source];
}

export function importNode(isExpression: boolean, specifier: t.Expression, options?: t.Expression): t.Expression {
  if (isExpression) return babelTypes().importExpression(specifier, options);
  return babelTypes().callExpression(babelTypes().import(), options ? [specifier, options] : [specifier]);
}

export function readImportCall(path: NodePath): ImportCall | undefined {
  if (!isImportCall(path.node)) return undefined;
  const [specifier, options] = argumentsOf(path.node) as [t.Expression, t.Expression?];
  return { path, phase: phaseOf(path.node), specifier, options, literal: literalOf(specifier) };
}

const UNKNOWN = Symbol("unknown");

function propertyOf(owner: t.Node | undefined | typeof UNKNOWN, name: string): t.Node | undefined | typeof UNKNOWN {
  if (owner === undefined || owner === UNKNOWN) return owner;
  const node = unwrap(owner);
  if (!is("ObjectExpression", node)) return UNKNOWN;
  let value: t.Node | undefined;
  for (const property of node.properties) {
    if (!is("ObjectProperty", property) || property.computed) return UNKNOWN;
    if (nameOf(property.key as t.Identifier | t.StringLiteral) === name) value = property.value;
  }
  return value;
}

/** The `type` attribute, where the call spells it out. */
export function writtenType({ options }: ImportCall): { known: boolean; type?: string } {
  const value = propertyOf(propertyOf(options, "with"), "type");
  if (value === undefined) return { known: true };
  const type = value === UNKNOWN ? undefined : literalOf(value);
  return { known: type !== undefined, type };
}

/** Whether the file has `type: "any"`, in what may be an import call's options. */
export const mentionsAnyType = programTest(
  (node) =>
    is("ObjectProperty", node) && nameOf(node.key as t.Identifier) === "type" && literalOf(node.value) === "any",
);

const createsSources = (node: t.Node): boolean => isName("createModuleSource", node);

const mentionsCreating = programTest(createsSources);

/** A call with a phase may be behind its marker by now. */
export const makesSources = programTest(
  (node) => phaseOf(node) === "source" || !!markerOf(node)?.endsWith(" source") || createsSources(node),
);

/** Whether the specifier may be a source, or a created source's id that is not written in the call. */
export function mayNeedRuntime({ specifier, path: { scope } }: ImportCall): boolean {
  if (!mayBeSource(specifier)) return false;
  if (mayBeSource(specifier, scope)) return true;
  // The specifier is a constant string. A path is left to the host, unless it may be an id that this file has created.
  const isBareName = ([text = "", ...rest]: string[]): boolean =>
    rest.length === 0 && !isRelative(text) && !isBuiltin(text);
  return possiblePatterns(specifier, scope).some(isBareName) || mentionsCreating(scope.getProgramParent().block);
}

const isWorkerName = (node: t.Node | undefined): boolean => isName("Worker", node) || isName("SharedWorker", node);

export function importsNodeWorker({ source }: t.ImportDeclaration, specifier: t.Node): boolean {
  return (
    /^(node:)?worker_threads$/.test(source.value) &&
    is("ImportSpecifier", specifier) &&
    nameOf(specifier.imported) === "Worker"
  );
}

function isWorkerClass(callee: t.Node, scope: NodePath["scope"]): boolean {
  if (is("MemberExpression", callee)) return isWorkerName(callee.property);
  if (!is("Identifier", callee)) return false;

  const declaration = scope.getBinding(callee.name)?.path;
  if (declaration && is("ImportDeclaration", declaration.parent))
    return importsNodeWorker(declaration.parent, declaration.node);
  if (declaration?.isClass() || declaration?.isFunction()) return false;
  const { id, init } = declaration?.isVariableDeclarator() ? declaration.node : ({} as Partial<t.VariableDeclarator>);
  // `const { Worker: Thread } = threads` and `const Thread = threads.Worker`.
  const properties = is("ObjectPattern", id) ? id.properties : [];
  const property = properties.find((each) => is("ObjectProperty", each) && isName(callee.name, each.value));
  const key = is("ObjectProperty", property) ? property.key : undefined;
  if (isWorkerName(key ?? (is("MemberExpression", init) ? init.property : undefined))) return true;
  return isWorkerName(callee) && !isClass(init) && !isFunction(init);
}

/** Whether it is `new Worker(x)` of the platform's class, where `x` may be a source. */
export function mayStartSource({ node, scope }: NodePath<t.NewExpression>): boolean {
  const [script] = node.arguments;
  return script !== undefined && isWorkerClass(unwrap(node.callee), scope) && mayBeSource(script, scope);
}
