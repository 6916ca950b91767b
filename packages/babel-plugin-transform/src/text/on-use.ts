// The options, as the register entry prints them. No file imports the runtime, and nothing runs until an import is used.
import type * as t from "@babel/types";
import type { BarrelTable, OptionImport } from "../../../runtime/src/shared/compiler.js";
import { requiredNamesOf, type FilePlan, type PlannedImport } from "../plan/types.js";
import { quote } from "../specifiers.js";
import { exportsIn } from "../syntax/exports.js";
import { isExportList } from "../syntax/reexports.js";
import { isRequest, isValue } from "../syntax/requests.js";
import type { Place } from "../syntax/tree.js";
import { editUse, hoistImports } from "./declarations.js";
import { endOf, startOf, type TextFile } from "./text-file.js";

/** A plain global, since a module may declare its own `globalThis` or `Symbol`. The entry defines it. */
const USE = "__phaseImportsUse";

function describe(planned: PlannedImport): OptionImport {
  const paths = planned.reexportPaths?.map(({ name, steps }): [string, ...number[]] => [
    name,
    ...steps.map(({ star }) => star),
  ]);
  return { names: requiredNamesOf(planned), paths, takes: planned.eagerNames };
}

/** Each import becomes a hoisted function, which a cycle can call early, and which then replaces itself. */
export function editImports(file: TextFile, { imports, hoisted }: FilePlan): PlannedImport[] {
  const chosen = imports.filter(({ chosenBy, reexportPaths }) => chosenBy ?? reexportPaths);
  const edits: [place: Place, exports: string, name: string | null][] = [];
  for (const planned of chosen) {
    const { node, specifier, bindings, eagerNames } = planned;
    const local = file.newName();
    file.replace(startOf(node), endOf(node), ";");
    file.text.append(
      `\nfunction ${local}() { return (${local} = ${USE}(import.meta, ${quote(specifier)}, ${JSON.stringify(describe(planned))}))(); }`,
    );
    if (eagerNames) file.hoist(`${local}();`);
    for (const { name, uses } of bindings) for (const { path } of uses) edits.push([path, `${local}()`, name]);
  }
  for (const edit of edits.sort(([left], [right]) => startOf(left.node) - startOf(right.node))) editUse(file, ...edit);
  if (hoisted) hoistImports(file, hoisted.before, hoisted.specifiers);
  return chosen;
}

/** @param runs The imports that run their modules. */
export function tableOf({ reexports }: FilePlan, runs: PlannedImport[]): BarrelTable {
  return {
    ordinary: [...runs, ...reexports.filter(({ reason }) => reason)]
      .sort((left, right) => startOf(left.node) - startOf(right.node))
      .map(({ specifier }) => specifier),
    named: reexports.flatMap(({ specifier, names }) =>
      [...(names ?? [])].map(([name, imported]): BarrelTable["named"][number] => [name, { specifier, imported }]),
    ),
    stars: reexports.flatMap(({ specifier, names }) => (names ? [] : specifier)),
  };
}

/**
 * Leaves in the file only a barrel's own code. Gives the text that takes the barrel's place: its re-exports, and those
 * of that code.
 *
 * @param own The specifier of what is left in the file.
 */
export function splitBarrel(file: TextFile, { reexports }: FilePlan, runs: PlannedImport[], own: string): string {
  const { node: program } = file.program;
  const lines = new Map<t.Node, string>(runs.map(({ node, specifier }) => [node, `import ${quote(specifier)};`]));
  const reexported = new Set<string>();
  for (const { node, specifier, names, reason } of reexports) {
    const from = `from ${quote(specifier)};`;
    const clauses = [...(names ?? [])].map(([name, imported]) =>
      imported === null ? `* as ${quote(name)}` : `{ ${quote(imported)} as ${quote(name)} }`,
    );
    lines.set(node, (names ? clauses : ["*"]).map((clause) => `export ${clause} ${from}`).join(""));
    for (const name of names?.keys() ?? []) reexported.add(name);
    file.replace(startOf(node), endOf(node), reason ? `import ${quote(specifier)};` : ";");
  }
  for (const list of program.body.filter(isExportList).filter(isValue)) {
    const kept = list.specifiers.filter(
      ({ exported }) => !reexported.has("name" in exported ? exported.name : exported.value),
    );
    file.replace(startOf(list), endOf(list), `export { ${kept.map((each) => file.textOf(each)).join(", ")} };`);
  }
  file.hoist(file.code.includes("import.meta") ? "import.meta.url = import.meta.url.replace(/.phase-own$/, '');" : "");
  const names = [...exportsIn(program).names.keys()].filter((name) => !reexported.has(name));
  const ofOwn = `export { ${names.map((name) => `${quote(name)} as ${quote(name)}`).join(", ")} } from ${quote(own)}; import ${quote(own)};`;
  return [...program.body.filter(isRequest).flatMap((node) => lines.get(node) ?? []), ofOwn].join("\n");
}
