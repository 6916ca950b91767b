// In CommonJS, deferred imports that stand together share the runtime's Requirer. V8 takes about as long to compile a
// function for each as Node takes to load a small module. Jest and bundlers still see a literal in each `require`.
import t = require("@babel/types");
import { getOrCreate } from "../../memo.js";
import type { PlannedImport } from "../../plan/types.js";
import { at, call, declare, identifier, literal, logical, member, object, requireCall } from "../ast.js";
import { memoizedGetter } from "../bindings.js";
import { freeNames, uniqueName } from "../names.js";
import { interopFor, withInterop } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";

/** A Requirer compares the specifier with each of its own in turn. */
const MOST_IMPORTS = 8;

/** The imports in each list have the same interop. */
export function splitByRequirer(file: SourceFile, importGroup: PlannedImport[]): PlannedImport[][] {
  const byInterop = new Map<string, PlannedImport[][]>();
  for (const planned of importGroup) {
    const lists = getOrCreate(byInterop, interopFor(file, planned.specifier, planned), () => [[]]);
    if (lists.at(-1)?.length === MOST_IMPORTS) lists.push([]);
    lists.at(-1)?.push(planned);
  }
  return [...byInterop.values()].flat();
}

function choose([first, ...rest]: PlannedImport[], valueOf: (specifier: string) => t.Expression): t.Expression {
  const { specifier, node } = first as PlannedImport;
  const isIt = t.binaryExpression("===", identifier("id"), literal(specifier));
  const value = at(valueOf(specifier), node);
  return rest.length > 0 ? t.conditionalExpression(isIt, value, choose(rest, valueOf)) : value;
}

/** The parentheses tell V8 to compile it at once, where it would otherwise parse it twice. */
const functionOfId = (...body: t.Statement[]): t.Expression =>
  t.parenthesizedExpression(t.functionExpression(null, [identifier("id")], t.blockStatement(body)));

function loadFunction(file: SourceFile, imports: PlannedImport[]): t.Expression {
  const interop = interopFor(file, imports[0]?.specifier, imports[0]);
  const required = choose(imports, requireCall);
  if (interop !== "babel") return functionOfId(t.returnStatement(withInterop(file, required, interop)));
  // The helper's own first step, so that V8 need not compile the rest for an ES module.
  const loaded = (): t.Expression => identifier("loaded");
  const isModule = logical("&&", loaded(), member(loaded(), "__esModule"));
  const namespace = t.conditionalExpression(isModule, loaded(), withInterop(file, loaded(), interop));
  return functionOfId(declare("var", "loaded", required), t.returnStatement(namespace));
}

export function declareRequirer(
  file: SourceFile,
  imports: PlannedImport[],
): { declaration: t.Statement; reference(): t.Expression } {
  freeNames(file, file.program.scope, "require", "module");
  const name = uniqueName(file.program.scope, "requirer");
  const resolve = functionOfId(t.returnStatement(choose(imports, (each) => call(member("require", "resolve"), each))));
  const load = loadFunction(file, imports);
  const value = object({ name: file.name, module: identifier("module"), resolve, load }) as t.Expression;
  return imports.some(({ reachableInCycle }) => reachableInCycle)
    ? { declaration: memoizedGetter(name, value), reference: () => call(identifier(name)) }
    : { declaration: declare("const", name, value), reference: () => identifier(name) };
}
