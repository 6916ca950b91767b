import t = require("@babel/types");
import { getOrCreate } from "../memo.js";
import { call, declare, importDefault, importNamespace, member, requireCall, type Value } from "./ast.js";
import { nameAfter } from "./names.js";
import type { SourceFile } from "./source-file.js";
import { insertStatements } from "./statements.js";
import { TracerHints } from "./tracer-hints.js";

/** Above the 3 that Babel gives the `require` calls it makes of imports. */
const BEFORE_OTHER_REQUIRES = 4;

/** The imports that generated code needs. They go first in the file, so that they are ready even in a cycle. */
export class Prelude {
  /** What only the runtime loads. These go last. */
  readonly tracerHints: TracerHints;
  readonly #statements: t.Statement[] = [];
  readonly #header: t.Comment[];
  /** The name of each entry of the runtime that is imported. */
  readonly #runtimes = new Map<string, string>();

  constructor(
    private readonly sourceFile: SourceFile,
    private readonly entryWith: (helper: string) => string,
  ) {
    this.tracerHints = new TracerHints(sourceFile);
    // Babel may have put a helper ahead of it.
    const first = sourceFile.program.node.body.find(({ loc }) => loc);
    // What stands above an import is about the file, as a licence is, and so stays on top.
    this.#header = t.isImportDeclaration(first) ? [...(first.leadingComments ?? [])] : [];
  }

  callRuntime(helper: string, ...args: Value[]): t.CallExpression {
    return call(member(this.importRuntime(helper), helper), ...args);
  }

  /** Gives the name of the entry that has that function. */
  importRuntime(helper: string): string {
    const entry = this.entryWith(helper);
    return getOrCreate(this.#runtimes, entry, () => {
      const { sourceFile } = this;
      const [name, specifier] = [nameAfter(sourceFile.program.scope, "phase"), sourceFile.runtimeSpecifier(entry)];
      this.#statements.unshift(
        sourceFile.usesRequire ? declare("var", name, requireCall(specifier)) : importNamespace(name, specifier),
      );
      return name;
    });
  }

  bindDefault(name: string, specifier: string): t.Identifier {
    const { usesRequire } = this.sourceFile;
    this.#statements.push(
      usesRequire ? declare("var", name, member(requireCall(specifier), "default")) : importDefault(name, specifier),
    );
    return t.identifier(name);
  }

  add(statement: t.Statement): void {
    this.#statements.push(statement);
  }

  /** Inserts what has been added since the last call. */
  flush(): void {
    this.tracerHints.flush();
    const statements = this.#statements.splice(0);
    const [first] = statements;
    if (!first) return;
    const program = this.sourceFile.program.node;
    if (this.sourceFile.usesRequire) {
      for (const statement of statements) Object.assign(statement, { _blockHoist: BEFORE_OTHER_REQUIRES });
    } else {
      // Under "unambiguous" it may have been parsed as a script.
      program.sourceType = "module";
    }
    first.leadingComments = this.#header.splice(0);
    insertStatements(this.sourceFile, 0, statements);
  }
}
