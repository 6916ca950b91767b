// Small builders for generated code. Users' text only ever enters it through `literal`.
// The common ones make nodes directly: the validation in @babel/types' builders is a fifth of the rewrite's time.
import t = require("@babel/types");
import { isIdentifierName, MARKER } from "../syntax/tree.js";

export type Value = t.Expression | string | number | boolean | null | undefined | Value[];

export function identifier(name: string): t.Identifier {
  return { type: "Identifier", name };
}

export function literal(value: Value): t.Expression {
  if (Array.isArray(value)) return { type: "ArrayExpression", elements: value.map(literal) };
  if (value === undefined) return t.unaryExpression("void", literal(0));
  if (typeof value === "string") return { type: "StringLiteral", value };
  if (typeof value === "number" && value >= 0) return { type: "NumericLiteral", value };
  return typeof value === "object" && value !== null ? value : t.valueToNode(value);
}

export function logical(operator: "&&" | "||", left: Value, right: Value): t.Expression {
  return { type: "LogicalExpression", operator, left: literal(left), right: literal(right) };
}

export function template(parts: string[], holes: t.Expression[]): t.TemplateLiteral {
  const escape = (text: string): string =>
    JSON.stringify(text)
      .slice(1, -1)
      .replace(/`|\$(?=\{)/g, "\\$&");
  return t.templateLiteral(
    parts.map((cooked) => t.templateElement({ raw: escape(cooked), cooked })),
    holes,
  );
}

/** Leaves out the properties that are undefined or false, and is undefined itself without any. */
export function object(properties: Record<string, Value>): t.ObjectExpression | undefined {
  const present = Object.entries(properties).filter(([, value]) => value !== undefined && value !== false);
  if (present.length === 0) return undefined;
  const property = ([key, value]: [string, Value]): t.ObjectProperty => ({
    type: "ObjectProperty",
    key: identifier(key),
    value: literal(value),
    computed: false,
    shorthand: false,
  });
  return { type: "ObjectExpression", properties: present.map(property) };
}

/** Leaves out trailing arguments that are undefined. */
export function call(callee: t.Expression, ...args: Value[]): t.CallExpression {
  while (args.length > 0 && args[args.length - 1] === undefined) args.pop();
  return { type: "CallExpression", callee, arguments: args.map(literal) };
}

export function member(target: t.Expression | string, property: string): t.MemberExpression {
  const owner = typeof target === "string" ? identifier(target) : target;
  return { type: "MemberExpression", object: owner, property: identifier(property), computed: false };
}

export function arrow(body: t.Expression | t.BlockStatement, ...parameters: string[]): t.ArrowFunctionExpression {
  return {
    type: "ArrowFunctionExpression",
    params: parameters.map(identifier),
    body,
    expression: !t.isBlockStatement(body),
    async: false,
  };
}

export function getter(name: string, value: t.Expression): t.ObjectMethod {
  return t.objectMethod("get", exportName(name), [], t.blockStatement([t.returnStatement(value)]));
}

export function declare(kind: "const" | "var", name: string, value?: t.Expression): t.VariableDeclaration {
  return {
    type: "VariableDeclaration",
    kind,
    declarations: [{ type: "VariableDeclarator", id: identifier(name), init: value }],
  };
}

export function importMeta(): t.MetaProperty {
  return { type: "MetaProperty", meta: identifier("import"), property: identifier("meta") };
}

export function typeAttributes(type: string | undefined): t.ImportAttribute[] {
  return type === undefined ? [] : [t.importAttribute(identifier("type"), t.stringLiteral(type))];
}

/** The second argument of an import call. */
export function typeOptions(type: string | undefined): t.Expression | undefined {
  return object({ with: object({ type }) });
}

/** An export's name, which need not be an identifier. */
export function exportName(name: string): t.Identifier | t.StringLiteral {
  return isIdentifierName(name) ? identifier(name) : t.stringLiteral(name);
}

export function importNamespace(name: string, specifier: string, type?: string): t.ImportDeclaration {
  return {
    type: "ImportDeclaration",
    specifiers: [{ type: "ImportNamespaceSpecifier", local: identifier(name) }],
    source: { type: "StringLiteral", value: specifier },
    attributes: typeAttributes(type),
  };
}

export function bareImport(specifier: string, attributes: t.ImportAttribute[] = []): t.ImportDeclaration {
  return { type: "ImportDeclaration", specifiers: [], source: { type: "StringLiteral", value: specifier }, attributes };
}

export function importDefault(name: string, specifier: string): t.ImportDeclaration {
  return t.importDeclaration([t.importDefaultSpecifier(identifier(name))], t.stringLiteral(specifier));
}

export function requireCall(specifier: Value): t.CallExpression {
  return call(identifier("require"), specifier);
}

/** Gives generated code the position of what it replaces, for source maps. */
export function at<Node extends t.Node>(node: Node, original: t.Node): Node {
  node.loc = original.loc;
  return node;
}

/** A call that holds a place while other plugins run. It calls a string, which names nothing that they could object to. */
export function marker(name: string, ...args: t.Expression[]): t.CallExpression {
  return call(literal(MARKER + name), ...args);
}
