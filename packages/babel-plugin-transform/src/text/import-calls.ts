// Import calls with a phase or with `type: "any"`, and the checks before a computed `import(x)` or `new Worker(x)`.
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { IMPORT_HELPERS, type CallChange } from "../plan/calls.js";
import type { Generated } from "../plan/generated.js";
import { CHECK_ANY, CHECK_IMPORT, CHECK_WORKER, OWN_IMPORT } from "../plan/guard-checks.js";
import { quote } from "../specifiers.js";
import { writtenType, type ImportCall } from "../syntax/import-calls.js";
import { isConstant, isRepeatable, possiblePatterns } from "../syntax/string-patterns.js";
import { is } from "../syntax/tree.js";
import { endOf, startOf, type TextFile } from "./text-file.js";

/** How the bundler names what the edited calls need. */
interface Specifiers {
  /** Whether a script may `require` those, and so stay a script. */
  canRequire?: boolean;
  runtimeSpecifier(entry: string): string;
  request(generated: Generated): string;
}

const onOneLine = (code: string): string => code.replace(/\n */g, " ");

/** Vite and esbuild warn of a computed call without this comment, and of computed options. */
const QUIET_IMPORT = "(specifier) => import(/* @vite-ignore */ specifier)";
const QUIET_IMPORT_WITH_OPTIONS =
  '(specifier, options) => options ? import(/* @vite-ignore */ specifier, { with: { type: "json" } }) : import(/* @vite-ignore */ specifier)';

export class CallEditor {
  #runtime?: string;

  constructor(
    private readonly file: TextFile,
    private readonly host: Specifiers,
  ) {}

  #import(specifier: string, form: "* as" | "default"): string {
    const { file, host } = this;
    const name = file.newName();
    if (file.isScript && host.canRequire)
      file.hoist(`var ${name} = require(${quote(specifier)})${form === "default" ? ".default" : ""};`);
    else file.hoist(`import ${form === "default" ? "" : "* as "}${name} from ${quote(specifier)};`);
    return name;
  }

  #helper(name: string): string {
    return `${(this.#runtime ??= this.#import(this.host.runtimeSpecifier("v2/bundle"), "* as"))}.${name}`;
  }

  editImport(importCall: ImportCall, change: CallChange): void {
    const { file, host } = this;
    const { phase, specifier, options, path } = importCall;
    if (change === "guard") this.#guardImport(importCall);
    if (change !== "rewrite") return;

    const patterns = possiblePatterns(specifier, path.scope);
    const ownImport = options ? QUIET_IMPORT_WITH_OPTIONS : QUIET_IMPORT;
    const candidates =
      patterns.length > 0
        ? this.#import(host.request({ make: "candidates", phase, patterns, hasOptions: !!options }), "default")
        : phase === "defer"
          ? `${this.#helper("warnsOfEagerness")}(${ownImport})`
          : ownImport;
    const opening = `${this.#helper(IMPORT_HELPERS[phase])}(${candidates}, ${quote(file.name)}, `;
    file.replace(startOf(path.node), outerStartOf(specifier), opening);
  }

  #guardImport(importCall: ImportCall): void {
    const { path, specifier, options } = importCall;
    const any = CHECK_ANY.replace(
      "%%runtime%%",
      () => `import(${quote(this.host.runtimeSpecifier("v2/any"))})`,
    ).replace("%%args%%", `specifier, options, ${OWN_IMPORT}`);
    const values = options ? [specifier, options] : [specifier];
    const opening = this.file.code.slice(startOf(path.node), outerStartOf(specifier));
    const build = (parameters: string[]): string => `${opening}${parameters.join(", ")})`;
    this.#guard(path, writtenType(importCall).known ? [CHECK_IMPORT] : [CHECK_IMPORT, any], values, build, (start) =>
      this.file.text.update(startOf(path.node), outerStartOf(specifier), start),
    );
  }

  guardWorker(path: NodePath<t.NewExpression>): void {
    const { node } = path;
    const values = [node.callee, ...node.arguments];
    const build = ([Worker, ...rest]: string[]): string => `new ${Worker}(${rest.join(", ")})`;
    this.#guard(path, [CHECK_WORKER], values, build, (start) => {
      this.file.text.update(startOf(node), outerStartOf(node.callee), start);
      const opening = this.file.code.lastIndexOf("(", outerStartOf(node.arguments[0] as t.Node) - 1);
      this.file.text.update(opening, opening + 1, ", ");
    });
  }

  /**
   * @param build Makes the original call of parameters, if its arguments cannot be written twice.
   * @param passValues Turns the call's own text into one of the given function.
   */
  #guard(
    path: NodePath,
    checks: string[],
    values: t.Node[],
    build: (parameters: string[]) => string,
    passValues: (start: string) => void,
  ): void {
    const { file } = this;
    // A name that the option has replaced is gone, and so cannot be copied.
    const canCopy = (value: t.Node): boolean =>
      isRepeatable(value, path.scope) && (!is("Identifier", value) || file.isIntact(value));
    const before = (args: string[]): string =>
      checks.map((check) => `(${onOneLine(check)})(${args.join(", ")}) || `).join("");
    if (values.every(canCopy)) {
      file.text.appendRight(
        startOf(path.node),
        file.openParenthesis(path) + before(values.map((value) => file.textOf(value))),
      );
      file.text.prependLeft(endOf(path.node), ")");
    } else {
      const parameters = values.map((value, index) => `${is("SpreadElement", value) ? "..." : ""}value${index}`);
      const args = parameters.map((name, index) =>
        isConstant(values[index] as t.Node) ? file.textOf(values[index] as t.Node) : name,
      );
      const isLast = (_: string, index: number): boolean =>
        !parameters.slice(0, index).some((each) => each.startsWith("."));
      const declared = parameters.filter(isLast);
      const passed = args.filter(isLast);
      passValues(
        `${file.openParenthesis(path)}function (${declared.join(", ")}) { return ${before(passed)}${build(passed)}; })(`,
      );
    }
  }
}

/** Where an expression starts, with its parentheses. */
const outerStartOf = (node: t.Node): number => (node.extra?.parenStart as number | undefined) ?? startOf(node);
