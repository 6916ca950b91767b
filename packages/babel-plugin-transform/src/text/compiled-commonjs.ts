// Edits CommonJS that another tool has compiled. No line moves, and only those of imports and re-exports change, so
// that tool's source map stays right.
import type * as t from "@babel/types";
import { getOrCreate } from "../memo.js";
import { quote } from "../specifiers.js";
import { readCompiled, type CompiledImport, type CompiledModule } from "../syntax/compiled-commonjs.js";
import { findReferences, hasDirectEval, type Reference } from "../syntax/references.js";
import { is, type Place } from "../syntax/tree.js";
import { endOf, startOf, type TextFile } from "./text-file.js";

function isInside(place: Place | null, nodes: Set<t.Node | undefined>): boolean {
  return !!place && (nodes.has(place.node) || isInside(place.parentPath, nodes));
}

export class CompiledFile {
  readonly module: CompiledModule;
  readonly #uses: Map<string, Reference[]>;

  /** @param runtime Gives the path of an entry. */
  constructor(
    readonly file: TextFile,
    private readonly runtime: (entry: string) => string,
  ) {
    this.module = readCompiled(file.program.node);
    const imports = hasDirectEval(file.program) ? (this.module.imports = []) : this.module.imports;
    // Without its declaration, each mention of a name is a plain read, which needs no scopes.
    const declarations = new Set(imports.flatMap(({ localName, statement }) => (localName ? statement : [])));
    this.#uses = findReferences(
      file.program,
      imports.flatMap(({ localName }) => localName ?? []),
      declarations,
    );
  }

  /** Lines that never run without the entry are not to count. */
  #helper(name: string, entry = "v5/jest"): string {
    return `/* istanbul ignore next */ require(${quote(this.runtime(entry))}).${name}`;
  }

  /** The file does nothing with it but export it again. */
  isReexport({ localName = "", exports, star }: CompiledImport): boolean {
    const { definitions, replacesExports } = this.module;
    const nodes = new Set([star, ...exports.map(({ node }) => node)]);
    return (
      !replacesExports &&
      (!!star || exports.length > 0) &&
      exports.every(({ name }) => definitions.get(name)?.length === 1) &&
      (this.#uses.get(localName) ?? []).every(({ path }) => isInside(path, nodes))
    );
  }

  /** Only functions use it, and only for its members. */
  canWait({ localName }: CompiledImport): boolean {
    return !!this.#uses.get(localName ?? "")?.every(({ inFunction, path }) => inFunction && path.key === "object");
  }

  /** For a file that may reset Jest's modules. */
  stopPostponing(): void {
    this.file.hoist(`${this.#helper("stopPostponing")}();`);
  }

  requireOnUse({ statement, value, localName, specifier }: CompiledImport): void {
    const { text } = this.file;
    if ((statement as t.VariableDeclaration).kind === "const")
      text.update(startOf(statement), startOf(statement) + 5, "var");
    text.appendRight(
      startOf(value),
      `${this.#helper("requireOnUse")}(module, ${quote(specifier)}, () => ${localName} = `,
    );
    text.appendLeft(endOf(value), ")");
  }

  /** For a written `import defer`. */
  deferredNamespace({ value, specifier }: CompiledImport): void {
    const [namespace, defer] = ["namespace", "defer"].map((name) => this.#helper(name, "v1/commonjs"));
    const requirer = `name: ${quote(this.file.name)}, module, resolve: () => require.resolve(${quote(specifier)})`;
    this.file.text.appendRight(startOf(value), `${namespace}(${defer}({ ${requirer}, load: () => `);
    this.file.text.appendLeft(endOf(value), ` }, ${quote(specifier)}))`);
  }

  /** Runs the modules of those names, if the import is of a barrel. */
  take({ call }: CompiledImport, names: string[]): void {
    this.file.text
      .appendRight(startOf(call), `${this.#helper("take")}(`)
      .appendLeft(endOf(call), `, ${JSON.stringify(names)})`);
  }

  /** The runtime's Reexports for one import. */
  #describe({ value, exports, star }: CompiledImport, starNames: string[]): string[] {
    const required = this.file.textOf(value).replaceAll("\n", " ");
    const byStart = new Map<string, unknown[]>();
    for (const { name, node, imported, helper } of exports) {
      const kind = is("AssignmentExpression", (node as t.ExpressionStatement).expression) ? "copied" : "named";
      const load = helper ? `${this.file.textOf(helper)}(${required})` : required;
      getOrCreate(byStart, `"${kind}", () => ${load}`, () => []).push([name, imported]);
    }
    return [
      ...[...byStart].map(([start, names]) => `[${start}, ${JSON.stringify(names)}]`),
      ...(star ? [`["*", () => ${required}, ${JSON.stringify(starNames)}]`] : []),
    ];
  }

  /** @param lazy Each with the names that its `export *` seems to bring. */
  makeLazy(lazy: Map<CompiledImport, string[]>, lastStarWins: boolean): void {
    const { file, module } = this;
    const [first, last] = [module.imports[0], module.imports.at(-1)];
    if (lazy.size === 0 || !first || !last) return;
    const described = [...lazy].flatMap(([each, starNames]) => this.#describe(each, starNames));
    const names = new Set([...lazy.keys()].flatMap(({ exports }) => exports.map(({ name }) => name)));
    const removed = [...lazy.keys()].flatMap(({ statement, star, exports }) =>
      [statement, star ?? [], exports.map(({ node }) => node)].flat(),
    );
    // magic-string seeks from its last edit.
    for (const node of [...new Set(removed)].sort((left, right) => startOf(left) - startOf(right)))
      file.replace(startOf(node), endOf(node), is("ObjectMethod", node) || is("ObjectProperty", node) ? "...{}" : ";");
    for (const [name, link] of module.placeholders)
      if (names.has(name)) file.replace(startOf(link), startOf(link.right), " ");
    const start = file.newName();
    const reexport = `${this.#helper("reexport")}(module, [${described.join(", ")}], ${lastStarWins || '"first"'})`;
    file.text.appendLeft(startOf(first.statement), `;var ${start} = ${reexport};`);
    file.text.appendRight(endOf(last.statement), `;${start}();`);
  }
}
