import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { nameOf } from "../ast.js";
import type { Phase } from "../specifiers.js";
import { phaseOf } from "./requests.js";
import { literalOf, mayBeSource, unwrap } from "./string-patterns.js";

export interface ImportCall {
  path: NodePath;
  phase: Phase;
  specifier: t.Expression;
  options: t.Expression | undefined;
  /** The specifier, if it is a fixed string. */
  literal: string | undefined;
}

/** Babel 7 gives `import()` one shape and Babel 8 another. */
export function readImportCall(path: NodePath): ImportCall | undefined {
  const { node } = path;
  let args: (t.Node | null | undefined)[];
  if (node.type === "ImportExpression") args = [node.source, node.options];
  else if (node.type === "CallExpression" && node.callee.type === "Import") args = node.arguments;
  else return undefined;

  const [specifier, options] = args as [t.Expression, t.Expression | null | undefined];
  return { path, phase: phaseOf(node), specifier, options: options ?? undefined, literal: literalOf(specifier) };
}

/** A native `import()` in the shape that the file's other plugins expect. */
export function nativeImportLike({ path }: ImportCall, specifier: t.Expression, options?: t.Expression): t.Expression {
  if (path.node.type === "ImportExpression") return t.importExpression(specifier, options);
  return t.callExpression(t.import(), options ? [specifier, options] : [specifier]);
}

const UNKNOWN = Symbol("unknown");

function propertyOf(owner: t.Node | undefined | typeof UNKNOWN, name: string): t.Node | undefined | typeof UNKNOWN {
  if (owner === undefined || owner === UNKNOWN) return owner;
  const node = unwrap(owner);
  if (!t.isObjectExpression(node)) return UNKNOWN;
  let value: t.Node | undefined;
  for (const property of node.properties) {
    if (!t.isObjectProperty(property) || property.computed) return UNKNOWN;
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

const WORKER_NAMES = ["Worker", "SharedWorker"];

function isWorkerClass(callee: t.Node, scope: NodePath["scope"]): boolean {
  if (t.isMemberExpression(callee))
    return t.isIdentifier(callee.property) && WORKER_NAMES.includes(callee.property.name);
  if (!t.isIdentifier(callee)) return false;

  const declaration = scope.getBinding(callee.name)?.path;
  if (declaration && t.isImportDeclaration(declaration.parent)) {
    const { node, parent } = declaration;
    return (
      /^(node:)?worker_threads$/.test(parent.source.value) &&
      t.isImportSpecifier(node) &&
      nameOf(node.imported) === "Worker"
    );
  }
  if (declaration?.isClass() || declaration?.isFunction()) return false;
  const { id, init } = declaration?.isVariableDeclarator() ? declaration.node : ({} as Partial<t.VariableDeclarator>);
  // `const { Worker: Thread } = threads` and `const Thread = threads.Worker`.
  const properties = t.isObjectPattern(id) ? id.properties : [];
  const property = properties.find(
    (each) => t.isObjectProperty(each) && t.isIdentifier(each.value, { name: callee.name }),
  );
  const original = t.isObjectProperty(property) ? property.key : t.isMemberExpression(init) ? init.property : undefined;
  if (t.isIdentifier(original) && WORKER_NAMES.includes(original.name)) return true;
  return WORKER_NAMES.includes(callee.name) && !t.isClass(init) && !t.isFunction(init);
}

/** Whether it is `new Worker(x)` of the platform's class, where `x` may be a source. */
export function mayStartSource({ node, scope }: NodePath<t.NewExpression>): boolean {
  const [script] = node.arguments;
  return script !== undefined && mayBeSource(script) && isWorkerClass(unwrap(node.callee), scope);
}

/** Spares most files a traversal. The text is empty when Babel was given an AST. */
export function mayHaveCalls(code: string): boolean {
  return code === "" || /\bimport\s*(?:[(/]|\.(?!meta))|Worker/.test(code);
}
