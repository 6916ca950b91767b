// Each `import defer` and `import source`, and each import that the option defers, becomes an import of a generated module.
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import type { OptionMatcher } from "../plan/option-patterns.js";
import {
  findReferences,
  hasDirectEval,
  isCallee,
  isWriteTarget,
  memberUse,
  usedNamesOf,
  type Place,
} from "../syntax/references.js";
import { attributesOf, isRequest, readRequest, typeOf, type RequestNode } from "../syntax/requests.js";
import { applyDeferOption, type Declared, whyNotInTag, type OrdinaryImport } from "../plan/defer-option.js";
import { assertTypeMatches, exactTypeOf } from "../plan/module-types.js";
import { quote } from "../specifiers.js";
import { is, isIdentifierName } from "../syntax/tree.js";
import type { DeferredText, TextHost } from "./bundler.js";
import { endOf, startOf, type TextFile } from "./text-file.js";

function replaceDeclaration(file: TextFile, node: t.Node, statement: string, hoists?: boolean): void {
  file.replaced.add(node);
  file.replace(startOf(node), endOf(node), hoists ? ";" : statement);
  if (hoists) file.hoist(statement);
}

function importDeferred(
  file: TextFile,
  node: t.Node,
  name: string,
  deferred: DeferredText,
  reachableInCycle: boolean,
): void {
  const { specifier, isNative, canHoist, finishes } = deferred;
  const finished = finishes && file.newName();
  const bindings = isNative ? `defer * as ${name}` : finished ? `${name}, { finished as ${finished} }` : name;
  replaceDeclaration(file, node, `import ${bindings} from ${quote(specifier)};`, reachableInCycle && canHoist);
  if (finished) file.text.append(`\n;${finished}();`);
}

type UseEdit = [place: Place, edit: () => void];

/** magic-string seeks from its last edit, so going back and forth between imports and uses would take quadratic time. */
function applyInTextOrder(edits: UseEdit[]): void {
  for (const [, edit] of edits.sort(([left], [right]) => startOf(left.node) - startOf(right.node))) edit();
}

/** Rejects attributes that no host would accept. */
function validate(file: TextFile, node: RequestNode): void {
  const index = file.program.node.body.indexOf(node);
  assertTypeMatches(file, readRequest(file.program.getPath().get("body")[index] as NodePath<RequestNode>));
}

const writtenExactType = (file: TextFile, node: RequestNode): string | undefined =>
  exactTypeOf(file, node.source?.value ?? "", typeOf(node));

export async function editDeclarations(file: TextFile, host: TextHost): Promise<void> {
  const deferred: t.ImportDeclaration[] = [];
  for (const node of file.program.node.body.filter((each) => isRequest(each))) {
    const { phase, specifiers } = node as t.ImportDeclaration;
    if (phase === "source" || (phase && attributesOf(node).length > 0)) validate(file, node);
    if (phase === "defer") deferred.push(node as t.ImportDeclaration);
    else if (phase === "source") {
      const source = quote(host.sourceSpecifier(node.source.value, writtenExactType(file, node)));
      replaceDeclaration(file, node, `import ${specifiers[0]?.local.name} from ${source};`, true);
    } else if (typeOf(node) === "any")
      file.replace(endOf(node.source), endOf(node), writtenExactType(file, node) ? ' with { type: "json" };' : ";");
  }
  if (deferred.length === 0) return;

  const nameOf = (node: t.ImportDeclaration): string => node.specifiers[0]?.local.name as string;
  const references = findReferences(file.program, deferred.map(nameOf), true);
  const hasEval = hasDirectEval(file.program);
  const edits: UseEdit[] = [];
  for (const node of deferred) {
    const uses = references.get(nameOf(node)) ?? [];
    const names = hasEval ? undefined : usedNamesOf(uses.map((use) => memberUse(use)?.name));
    const reachableInCycle = uses.some(({ reachableInCycle }) => reachableInCycle);
    const text = await host.deferredImport({
      specifier: node.source.value,
      type: writtenExactType(file, node),
      names,
      reachableInCycle,
    });
    // A bundler renames an import, which an `eval` cannot follow.
    const local = hasEval ? file.newName() : nameOf(node);
    importDeferred(file, node, local, text, reachableInCycle);
    if (hasEval) file.text.appendLeft(endOf(node), `const ${nameOf(node)} = ${local};`);
    for (const { path } of text.property ? uses : [])
      edits.push([path, () => file.text.appendLeft(endOf(path.node), `.${text.property}`)]);
  }
  applyInTextOrder(edits);
}

function editUse(file: TextFile, place: Place, exports: string, name: string | null): void {
  const { node, parent } = place;
  const read = name === null ? exports : isIdentifierName(name) ? `${exports}.${name}` : `${exports}[${quote(name)}]`;
  const isShorthand = is("ObjectProperty", parent) && parent.shorthand;
  // Written out in full, the key `__proto__` would set the prototype.
  const key = isShorthand ? `[${quote(file.textOf(node))}]: ` : "";
  const text = name !== null && isCallee(place) ? `${file.openParenthesis(place)}0, ${read})` : key + read;
  file.text.update(startOf(node), endOf(node), text);
}

function whyNotEdited({ bindings }: OrdinaryImport<Declared>): string | undefined {
  const assigned = bindings.find(({ uses }) => uses.some(({ path }) => isWriteTarget(path)));
  return assigned ? `${assigned.localName} is assigned to, which the bundler must report` : whyNotInTag(bindings);
}

export async function applyOption(file: TextFile, host: TextHost, matches: OptionMatcher): Promise<void> {
  const declarations = file.program.node.body.filter((node) => is("ImportDeclaration", node)).map((node) => ({ node }));
  const named = declarations.filter(
    ({ node }) => !node.phase && node.specifiers.length > 0 && matches(node.source.value),
  );
  const { cycleRisks, objection } = await host.checkOptionImports(
    file,
    named.map(({ node }) => node.source.value),
  );
  const chosen: OrdinaryImport<Declared>[] = [];
  applyDeferOption(file, declarations, matches, {
    cycleRisks,
    objection: (candidate) => whyNotEdited(candidate) ?? objection(candidate),
    convert: (candidate) => void chosen.push(candidate),
  });

  const edits: UseEdit[] = [];
  for (const { path, specifier, bindings } of chosen) {
    const names = usedNamesOf(bindings.flatMap(({ name, uses }) => uses.map((use) => name ?? memberUse(use)?.name)));
    const isNamespace = bindings.some(({ name }) => name === null);
    const reachableInCycle = bindings.some(({ uses }) => uses.some(({ reachableInCycle }) => reachableInCycle));
    const text = await host.deferredImport({
      specifier,
      names,
      byOption: true,
      isNamespace,
      reachableInCycle,
    });
    const local = file.newName();
    importDeferred(file, path.node, local, text, reachableInCycle);
    const exports = text.property ? `${local}.${text.property}` : local;
    for (const { name, uses } of bindings)
      for (const use of uses) edits.push([use.path, () => editUse(file, use.path, exports, name)]);
  }
  applyInTextOrder(edits);
}
