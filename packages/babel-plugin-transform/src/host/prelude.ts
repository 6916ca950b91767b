import template from "@babel/template";
import t = require("@babel/types");
import { call, declare, importDefault, importNamespace, member, requireCall, type Value } from "../ast.js";
import type { Unit } from "../unit.js";
import { insertStatements } from "./insert.js";

/** Above the 3 that Babel gives the `require` calls it makes of imports. */
const BEFORE_OTHER_REQUIRES = 4;

/** The imports that generated code needs. They go first in the file, so that they are ready even in a cycle. */
export class Prelude {
  readonly #statements: t.Statement[] = [];
  #runtime?: string;
  #optional = false;

  constructor(
    private readonly unit: Unit,
    private readonly runtimeEntry: string,
  ) {}

  /** For a script that may be running in a browser, where no source can reach it either. */
  makeRuntimeOptional(): void {
    this.#optional = true;
  }

  get isRuntimeOptional(): boolean {
    return this.#optional;
  }

  callRuntime(helper: string, ...args: Value[]): t.CallExpression {
    if (this.#runtime === undefined) {
      this.#runtime = this.unit.program.scope.generateUid("phase");
      this.#statements.unshift(this.#importRuntime(this.#runtime));
    }
    return call(member(this.#runtime, helper), ...args);
  }

  #importRuntime(name: string): t.Statement {
    const specifier = `${this.unit.settings.runtime}/v1/${this.runtimeEntry}`;
    if (!this.unit.usesRequire) return importNamespace(name, specifier);
    if (!this.#optional) return declare("var", name, requireCall(specifier));
    return template.statement.ast`
      var ${name} = typeof require === "function" ? ${requireCall(specifier)} : {
        dynamicImport: (load, importer, specifier, options) => load(specifier, options),
        newWorker: (Worker, ...args) => new Worker(...args),
      };
    `;
  }

  bindDefault(name: string, specifier: string): t.Identifier {
    const { usesRequire } = this.unit;
    this.#statements.push(
      usesRequire ? declare("var", name, member(requireCall(specifier), "default")) : importDefault(name, specifier),
    );
    return t.identifier(name);
  }

  /** Inserts what has been added since the last call. */
  flush(): void {
    const statements = this.#statements.splice(0);
    if (this.unit.usesRequire)
      for (const statement of statements) Object.assign(statement, { _blockHoist: BEFORE_OTHER_REQUIRES });
    insertStatements(this.unit, 0, statements);
  }
}

/** Renames the user's bindings that would capture a name in generated code. */
export function freeNames(unit: Unit, scope: Unit["program"]["scope"], ...names: string[]): void {
  for (const name of names) {
    // A script's top-level variables may be the very ones that its wrapper provides.
    for (let binding; (binding = scope.getBinding(name)) && !(unit.isScript && binding.scope.path.isProgram());) {
      binding.scope.rename(name);
    }
  }
}
