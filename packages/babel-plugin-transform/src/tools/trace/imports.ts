import { dirname } from "node:path";
import { globSync } from "tinyglobby";
import { readText } from "../../scan/disk.js";
import { packageOf } from "../../scan/packages.js";
import { is } from "../../syntax/tree.js";
import { startOf } from "../../text/text-file.js";
import type { Verdict } from "../../../../runtime/src/shared/compiler.js";
import { planWith } from "./plans.js";

/** By specifier. Empty if the file cannot be read. */
export function judgeImports(filename: string, text?: string): Map<string, Verdict> {
  const { imports = [], reexports = [] } = planWith("defer", filename, text) ?? {};
  const verdicts = new Map<string, Verdict>();
  for (const { node, specifier, reason, bindings } of imports) {
    if (node.phase) continue;
    const earlier = verdicts.get(specifier);
    const uses = bindings.flatMap((binding) => binding.uses.map(({ path }) => startOf(path.node)));
    verdicts.set(specifier, { reason: earlier?.reason ?? reason, uses: [...(earlier?.uses ?? []), ...uses] });
  }
  for (const { node, specifier } of reexports)
    if (!is("ImportDeclaration", node)) verdicts.set(specifier, { reason: "it is a re-export", uses: [] });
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
