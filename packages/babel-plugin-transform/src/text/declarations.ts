// Each deferred import and each source becomes an import of a generated module.
import type * as t from "@babel/types";
import type { FilePlan, PlannedImport } from "../plan/types.js";
import { quote } from "../specifiers.js";
import { hasDirectEval, isCallee } from "../syntax/references.js";
import { is, isIdentifierName, type Place } from "../syntax/tree.js";
import { endOf, startOf, type TextFile } from "./text-file.js";

/** The import that takes the place of a deferred import or of a source. */
export interface Replacement {
  specifier: string;
  /** It is `import defer * as`, for a bundler that has that. Otherwise it takes the default export. */
  isNative?: boolean;
  /** The property of its binding that holds the exports, if the binding is not the namespace itself. */
  property?: string;
  /** It is to come before the file's other imports. */
  isHoisted?: boolean;
  /** Its export `finished` is to be called at the end of the file. */
  finishes?: boolean;
}

function replaceDeclaration(file: TextFile, node: t.Node, name: string, replacement: Replacement): void {
  const { specifier, isNative, isHoisted, finishes } = replacement;
  const finished = finishes && file.newName();
  const bindings = isNative ? `defer * as ${name}` : finished ? `${name}, { finished as ${finished} }` : name;
  const statement = `import ${bindings} from ${quote(specifier)};`;
  file.replaced.add(node);
  file.replace(startOf(node), endOf(node), isHoisted ? ";" : statement);
  if (isHoisted) file.hoist(statement);
  if (finished) file.text.append(`\n;${finished}();`);
}

const isInNew = ({ parent, parentPath, key }: Place): boolean =>
  is("NewExpression", parent)
    ? key === "callee"
    : /^(object|tag|expression)$/.test(String(key)) && !!parentPath && isInNew(parentPath);

export function editUse(file: TextFile, place: Place, exports: string, name: string | null): void {
  const { node, parent } = place;
  const read = name === null ? exports : isIdentifierName(name) ? `${exports}.${name}` : `${exports}[${quote(name)}]`;
  const isShorthand = is("ObjectProperty", parent) && parent.shorthand;
  // Written out in full, the key `__proto__` would set the prototype.
  const key = isShorthand ? `[${quote(file.textOf(node))}]: ` : "";
  // After `new`, a call needs parentheses too.
  const isWrapped = (name !== null && isCallee(place)) || (exports.endsWith(")") && isInNew(place));
  const text = isWrapped ? `${file.openParenthesis(place)}0, ${read})` : key + read;
  file.text.update(startOf(node), endOf(node), text);
}

export function editDeclarations(file: TextFile, plan: FilePlan, replacements: Map<PlannedImport, Replacement>): void {
  for (const { node, type } of plan.anyTypes)
    file.replace(endOf(node.source), endOf(node), type ? ' with { type: "json" };' : ";");
  // A bundler renames an import, which an `eval` cannot follow.
  const hasEval = replacements.size > 0 && hasDirectEval(file.program);
  const edits: [place: Place, edit: () => void][] = [];
  for (const [{ node, phase, chosenBy, bindings }, replacement] of replacements) {
    const written = node.specifiers[0]?.local.name as string;
    const local = chosenBy || (hasEval && phase === "defer") ? file.newName() : written;
    replaceDeclaration(file, node, local, replacement);
    if (!chosenBy && local !== written) file.text.appendLeft(endOf(node), `const ${written} = ${local};`);
    const property = replacement.property ? `.${replacement.property}` : "";
    for (const { name, uses } of chosenBy || property ? bindings : [])
      for (const { path } of uses)
        edits.push([
          path,
          () =>
            chosenBy ? editUse(file, path, local + property, name) : file.text.appendLeft(endOf(path.node), property),
        ]);
  }
  // magic-string seeks from its last edit, so going back and forth between imports and uses would take quadratic time.
  for (const [, edit] of edits.sort(([left], [right]) => startOf(left.node) - startOf(right.node))) edit();
}

export function hoistImports(file: TextFile, before: t.Node, specifiers: string[]): void {
  for (const specifier of specifiers) file.text.appendLeft(startOf(before), `;import ${quote(specifier)};`);
}
