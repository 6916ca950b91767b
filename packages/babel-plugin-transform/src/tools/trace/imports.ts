import { dirname } from "node:path";
import type * as t from "@babel/types";
import { globSync } from "tinyglobby";
import { readText } from "../../scan/disk.js";
import { packageOf } from "../../scan/packages.js";
import { whyNodeCannotDefer } from "../../babel/outputs/node.js";
import { type Declared, isOrdinary, findReasonsToStay } from "../../plan/defer-option.js";
import { isRequest, loweredImportIn } from "../../syntax/requests.js";
import { startOf, TextFile } from "../../text/text-file.js";
import { is } from "../../syntax/tree.js";

export interface Verdict {
  /** Why the `defer` option leaves it ordinary. */
  reason?: string;
  /** Where in the text its bindings are used. */
  uses: number[];
}

/** So that a program that Babel has compiled to CommonJS gets the advice that its source would. */
function asImport(node: t.Statement): t.Statement {
  const source = loweredImportIn(node)?.source;
  const local = source && (node as t.VariableDeclaration).declarations[0]?.id;
  if (!is("Identifier", local) || !local.name.startsWith("_")) return node;
  return Object.assign(node, {
    type: "ImportDeclaration",
    source,
    specifiers: [{ type: "ImportNamespaceSpecifier", local }],
    attributes: [],
  });
}

/** By specifier. Empty if the file cannot be read. */
export function judgeImports(filename: string, text = readText(filename) ?? ""): Map<string, Verdict> {
  const verdicts = new Map<string, Verdict>();
  try {
    const file = new TextFile(text, filename, process.cwd());
    const { body } = file.program.node;
    const statements = file.isScript ? body.map(asImport) : body;
    const declarations = statements.flatMap((node): Declared[] => (is("ImportDeclaration", node) ? [{ node }] : []));
    const objection = ({ specifier }: { specifier: string }): string | undefined => whyNodeCannotDefer(file, specifier);
    for (const { candidate, reason } of findReasonsToStay(file, declarations.filter(isOrdinary), { objection })) {
      const earlier = verdicts.get(candidate.specifier);
      const uses = candidate.bindings.flatMap((binding) => binding.uses.map(({ path }) => startOf(path.node)));
      verdicts.set(candidate.specifier, {
        reason: earlier?.reason ?? reason,
        uses: [...(earlier?.uses ?? []), ...uses],
      });
    }
    for (const node of body.filter(isRequest))
      if (!is("ImportDeclaration", node)) verdicts.set(node.source.value, { reason: "it is a re-export", uses: [] });
  } catch {
    // The build will say what is wrong with it.
  }
  return verdicts;
}

const MAX_FILES = 10_000;

/** Those that the build would warn of in some file of the package, which this run need not have loaded. */
export function refusedElsewhere(specifiers: string[], entry: string, folders: string[]): Set<string> {
  const cwd = packageOf(entry)?.directory ?? dirname(entry);
  const patterns = folders
    .filter((folder) => folder.startsWith(cwd))
    .map((folder) => [folder, folder === cwd ? "*" : "**/*"] as const);
  const files = patterns.flatMap(([folder, pattern]) =>
    globSync(`${pattern}.{js,mjs,ts,mts}`, { cwd: folder, absolute: true, ignore: ["**/node_modules", "**/*.d.ts"] }),
  );
  const refused = new Set<string>();
  for (const file of [...new Set(files)].slice(0, MAX_FILES)) {
    const text = readText(file) ?? "";
    const mentioned = specifiers.filter((specifier) => text.includes(specifier));
    const verdicts = mentioned.length > 0 ? judgeImports(file, text) : undefined;
    for (const specifier of mentioned) if (verdicts?.get(specifier)?.reason) refused.add(specifier);
  }
  return refused;
}
