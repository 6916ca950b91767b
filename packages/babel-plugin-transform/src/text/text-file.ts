import type { NodePath } from "@babel/core";
import type * as babelTraverse from "@babel/traverse";
import type * as t from "@babel/types";
import MagicString from "magic-string";
import type { LazyProgram } from "../syntax/references.js";
import type { Place } from "../syntax/tree.js";
import { moduleId } from "../scan/packages.js";
import { parseWhole } from "../syntax/parse.js";
import type { FileToPlan } from "../plan/types.js";
import { relativePath } from "../specifiers.js";

export const startOf = (node: t.Node): number => node.start as number;
export const endOf = (node: t.Node): number => node.end as number;

/** One file whose text is being edited. Its syntax tree is only read. */
export class TextFile implements FileToPlan {
  readonly text: MagicString;
  readonly program: LazyProgram;
  /** The declarations that have been replaced. */
  readonly replaced = new Set<t.Node>();
  readonly #ast: t.File;
  readonly #prefix: string;
  #names = 0;
  #path?: NodePath<t.Program>;

  /** @param dialect A name whose extension says how to read the code. */
  constructor(
    readonly code: string,
    readonly filename: string,
    private readonly root: string,
    dialect = filename,
  ) {
    this.#ast = parseWhole(code, dialect);
    this.text = new MagicString(code);
    this.program = { node: this.#ast.program, code, getPath: () => (this.#path ??= this.#makePath()) };
    let prefix = "_phase";
    while (code.includes(prefix)) prefix += prefix.length;
    this.#prefix = prefix;
  }

  buildError = (node: t.Node, message: string, Kind: ErrorConstructor = SyntaxError): Error =>
    new Kind(this.#at(node, message));

  #makePath(): NodePath<t.Program> {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- The common forms need no scopes.
    const traverse = require("@babel/traverse") as typeof babelTraverse;
    const hub = { buildError: this.buildError };
    const place = { hub, parentPath: null, parent: this.#ast, container: this.#ast, key: "program" };
    return (traverse.NodePath as unknown as { get(place: object): NodePath<t.Program> }).get(place).setContext();
  }

  get name(): string {
    return moduleId(this.filename, this.root);
  }

  get isScript(): boolean {
    return this.program.node.sourceType === "script";
  }

  relative(filename: string): string {
    return relativePath(this.root, filename);
  }

  #at({ loc }: t.Node, message: string): string {
    return `${this.relative(this.filename)}:${loc?.start.line}:${(loc?.start.column ?? 0) + 1}: ${message}`;
  }

  warn(node: t.Node, message: string): void {
    console.warn(`PhaseImportsWarning: ${this.#at(node, message)}`);
  }

  newName(): string {
    return `${this.#prefix}_${this.#names++}`;
  }

  textOf(node: t.Node): string {
    return this.code.slice(startOf(node), endOf(node));
  }

  isIntact(node: t.Node): boolean {
    return this.text.slice(startOf(node), endOf(node)) === this.textOf(node);
  }

  /** Keeps the lines that follow where they are. */
  replace(start: number, end: number, text: string): void {
    this.text.update(start, end, text + "\n".repeat(this.code.slice(start, end).split("\n").length - 1));
  }

  /** Puts a statement before all others, on the line of the first. */
  hoist(statement: string): void {
    const { body, directives } = this.program.node;
    const last = directives.at(-1);
    if (last) this.text.appendLeft(endOf(last), `;${statement}`);
    else this.text.appendLeft(startOf(body[0] as t.Node), statement);
  }

  /** "(", with a semicolon where it would otherwise call the line above. */
  openParenthesis(place: Place): string {
    let outer = place;
    while (outer.parentPath && outer.node.type !== "ExpressionStatement" && outer.parent.start === place.node.start)
      outer = outer.parentPath;
    return outer.node.type === "ExpressionStatement" && outer.listKey ? ";(" : "(";
  }
}
