import type { NodePath } from "@babel/core";
import { nameAfter } from "../babel/names.js";
import { isTopLevel, isWriteTarget, replaceReference } from "../syntax/references.js";
import { at, call, member } from "../babel/ast.js";
import type { ModuleTables } from "./module-tables.js";
import { getOrCreate } from "../memo.js";
import t = require("@babel/types");

/** The names that the rewritten code uses, which the record must declare. */
export interface BodyNames {
  /** For each import, the variable that holds its getter. */
  getters: Map<string, string>;
  /** For the imports that are assigned to or used in JSX, the variable that holds an object with a `value`. */
  references: Map<string, string>;
  /** The exported bindings, each with its index. */
  bindings: Map<string, number>;
  /** A function outside the body that reads `arguments`, which at a module's top level is a global. */
  outerArguments: Map<"value" | "typeof", string>;
}

function isOuterArguments(path: NodePath): boolean {
  return !path.findParent((parent) => parent.isFunction() && !parent.isArrowFunctionExpression());
}

/** Makes the code read its imports through getters, and report its assignments to exports. */
export function rewriteBody(program: NodePath<t.Program>, tables: ModuleTables, context: string): BodyNames {
  const { scope } = program;
  const names: BodyNames = {
    getters: new Map([...tables.imports.keys()].map((name) => [name, nameAfter(scope, name)])),
    references: new Map(),
    bindings: new Map([...new Set(tables.localExports.values())].map((name, index) => [name, index])),
    outerArguments: new Map(),
  };
  const variableFor = <Key>(variables: Map<Key, string>, key: Key, hint: string): string =>
    getOrCreate(variables, key, () => scope.generateUid(hint));
  const referenceTo = (name: string): string => variableFor(names.references, name, `${name}Reference`);

  const reportChanges = (path: NodePath, target: t.Node, value: t.Expression): t.Expression =>
    Object.keys(t.getBindingIdentifiers(target))
      .filter((name) => names.bindings.has(name) && isTopLevel(path, name))
      .reduce((inner, name) => call(member(context, "changed"), names.bindings.get(name), inner), value);
  const reportAfter = (path: NodePath<t.Expression>, target: t.Node): void => {
    const reporting = reportChanges(path, target, path.node);
    if (reporting !== path.node) path.replaceWith(at(reporting, path.node))[0].skip();
  };

  program.traverse({
    Identifier(path) {
      const { name } = path.node;
      const getter = names.getters.get(name);
      if (getter && isTopLevel(path, name)) {
        if (isAssigned(path)) replaceReference(path, member(referenceTo(name), "value"));
        else if ((path as NodePath).isReferencedIdentifier()) replaceReference(path, call(t.identifier(getter)));
      } else if (name === "arguments" && (path as NodePath).isReferencedIdentifier() && isOuterArguments(path)) {
        const isTypeof = t.isUnaryExpression(path.parent, { operator: "typeof" });
        const reader = variableFor(names.outerArguments, isTypeof ? "typeof" : "value", "arguments");
        replaceReference(isTypeof ? path.parentPath : path, call(t.identifier(reader)));
      }
    },
    JSXIdentifier(path) {
      const { name } = path.node;
      const isTag =
        path.key === "name" &&
        !t.isJSXAttribute(path.parent) &&
        !t.isJSXNamespacedName(path.parent) &&
        !/^[a-z]/.test(name);
      if (!names.getters.has(name) || !(isTag || path.key === "object") || !isTopLevel(path, name)) return;
      path.replaceWith(t.jsxMemberExpression(t.jsxIdentifier(referenceTo(name)), t.jsxIdentifier("value")));
    },
    AssignmentExpression: { exit: (path) => reportAfter(path, path.node.left) },
    UpdateExpression: { exit: (path) => reportAfter(path, path.node.argument) },
    ForXStatement: {
      exit(path) {
        const { node } = path;
        const nothing = t.nullLiteral();
        const report = t.isVariableDeclaration(node.left) ? nothing : reportChanges(path, node.left, nothing);
        if (report !== nothing) node.body = t.blockStatement([t.expressionStatement(report), node.body]);
      },
    },
  });
  return names;
}

/** A write target that does not declare the name. */
function isAssigned(path: NodePath): boolean {
  if (!isWriteTarget(path)) return false;
  const owner = path.findParent(
    (parent) => !parent.isPattern() && !parent.isObjectProperty() && !parent.isRestElement(),
  );
  return !!owner && !owner.isVariableDeclarator() && !owner.isFunction() && !owner.isCatchClause();
}
