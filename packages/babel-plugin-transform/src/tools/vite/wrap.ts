// Makes a module lazy where it stands: it keeps its URL, its imports, its exports and its functions, and the
// rest of its statements become steps that the runtime runs later.
import type MagicString from "magic-string";
import type { ESTree } from "vite";
import { lineOfAwaitIn } from "../../syntax/await-in-text.js";

type Node = ESTree.Node;

export const STEPS = "__phase_steps";
const DEFAULT = "__phase_default";

function estreeChildrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value): value is Node => typeof (value as Node | null)?.type === "string");
}

const hasOwnVarScope = ({ type }: Node): boolean => /Function(Declaration|Expression)$|^StaticBlock$/.test(type);

/** Visits what runs as part of the top level. */
function visitTopLevel(root: Node, visit: (node: Node, parent: Node) => void): void {
  const pending = [root];
  for (let node; (node = pending.pop());) {
    for (const child of estreeChildrenOf(node)) {
      visit(child, node);
      if (!hasOwnVarScope(child)) pending.push(child);
    }
  }
}

/** The proposal evaluates an async module at start-up. A top-level `using` would end with its step. */
export function canWrap({ body }: ESTree.Program, code: string): boolean {
  const awaits = code.includes("await") && lineOfAwaitIn(code) !== undefined;
  return !awaits && !body.some((node) => node.type === "VariableDeclaration" && node.kind === "using");
}

function boundNames(node: Node | null): string[] {
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => boundNames(id));
    case "ObjectPattern":
      return node.properties.flatMap(boundNames);
    case "ArrayPattern":
      return node.elements.flatMap(boundNames);
    case "Property":
      return boundNames(node.value);
    case "AssignmentPattern":
      return boundNames(node.left);
    case "RestElement":
      return boundNames(node.argument);
    default:
      return [];
  }
}

class Wrapper {
  readonly variables = new Set<string>();
  readonly exported: string[] = [];

  constructor(
    private readonly text: MagicString,
    private readonly lineBreak: string,
  ) {}

  /** One statement for each variable with a value, as coverage counts them. */
  #assignEach(node: ESTree.VariableDeclaration): string[] {
    const names = boundNames(node);
    for (const name of names) this.variables.add(name);
    let previous = node.start;
    for (const { id, init, start, end } of node.declarations) {
      const next = init ? start : end;
      const lines = this.text.original.slice(previous, next).replace(/[^\n]/g, "");
      this.text.update(previous, next, `;${lines}`);
      if (id.type === "ObjectPattern") this.text.appendRight(start, "(").appendLeft(end, ")");
      previous = end;
    }
    this.text.appendLeft(previous, ";");
    return names;
  }

  /** For a `var` inside another statement. */
  #assignInstead(node: ESTree.VariableDeclaration, isLoopHead: boolean): void {
    for (const name of boundNames(node)) this.variables.add(name);
    this.text.update(node.start, node.start + node.kind.length, isLoopHead ? "" : "void (");
    // A variable with no value is only read.
    if (!isLoopHead) this.text.appendLeft((node.declarations.at(-1) as Node).end, ");");
    if (!isLoopHead && this.text.original[node.end - 1] === ";") this.text.update(node.end - 1, node.end, "");
  }

  #declare(node: Node): string[] {
    if (node.type === "VariableDeclaration") return this.#assignEach(node);
    if (node.type !== "ClassDeclaration" || !node.id) return [];
    this.variables.add(node.id.name);
    this.text.appendRight(node.start, `${this.lineBreak}${node.id.name} = ${this.lineBreak}`).appendLeft(node.end, ";");
    return [node.id.name];
  }

  /** Rewrites a statement so that it can stand in a function. */
  convert(statement: Node): void {
    const { text } = this;
    if (statement.type === "ExportNamedDeclaration" && statement.declaration) {
      text.update(statement.start, statement.declaration.start, "");
      this.exported.push(...this.#declare(statement.declaration));
    } else if (statement.type === "ExportDefaultDeclaration") {
      const [name = DEFAULT] = this.#declare(statement.declaration);
      const keywords = /export\s+default/y;
      keywords.lastIndex = statement.start;
      const end = keywords.test(text.original) ? keywords.lastIndex : statement.declaration.start;
      text.update(statement.start, end, "");
      if (name === DEFAULT) {
        // As a property's value, a function or a class is named "default".
        text.appendRight(statement.start, `${this.lineBreak}${DEFAULT} = { default: ${this.lineBreak}`);
        text.appendLeft(statement.end - (text.original[statement.end - 1] === ";" ? 1 : 0), " }.default;");
      }
      this.variables.add(name);
      this.exported.push(`${name} as default`);
    } else {
      this.#declare(statement);
      visitTopLevel(statement, (node, parent) => {
        if (node.type !== "VariableDeclaration" || node.kind !== "var") return;
        this.#assignInstead(node, /^For/.test(parent.type) && (parent as ESTree.ForStatement).body !== node);
      });
    }
  }
}

/** Vite's own first statements, which a function of the module may need at any time. */
const SET_UP = /import\.meta\.(hot|env) = /y;

function staysInPlace(statement: Node, code: string): boolean {
  SET_UP.lastIndex = statement.start;
  if (SET_UP.test(code) || /^(Import|ExportAll|Function)Declaration$|^EmptyStatement$/.test(statement.type))
    return true;
  if (statement.type !== "ExportNamedDeclaration" && statement.type !== "ExportDefaultDeclaration") return false;
  return !statement.declaration || statement.declaration.type === "FunctionDeclaration";
}

/** Leaves the steps in the variable `STEPS`. */
export function wrapStatements(text: MagicString, { body }: ESTree.Program, lineBreak: string): string {
  const wrapper = new Wrapper(text, lineBreak);
  const moves = body.map((statement) => !staysInPlace(statement, text.original));
  body.forEach((statement, index) => {
    if (!moves[index]) return;
    wrapper.convert(statement);
    if (!moves[index - 1]) text.appendLeft(statement.start, `${lineBreak};(${STEPS} ??= []).push(() => {${lineBreak}`);
    if (!moves[index + 1]) text.appendLeft(statement.end, "});");
  });
  return `var ${[STEPS, ...wrapper.variables].join(", ")}; export { ${wrapper.exported.join(", ")} };`;
}
