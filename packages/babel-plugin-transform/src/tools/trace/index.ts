// What the start-up trace asks of the compiler, so that it suggests only what the build accepts.
import { dirname } from "node:path";
import { globSync } from "tinyglobby";
import type { Adviser, Verdict } from "../../../../runtime/src/shared/compiler.js";
import { readText } from "../../scan/disk.js";
import { packageOf } from "../../scan/packages.js";
import { is } from "../../syntax/tree.js";
import { startOf } from "../../text/text-file.js";
import { unwantedReexports } from "./barrels.js";
import { planWith } from "./plans.js";

/** By specifier. Empty if the file cannot be read. */
function judgeImports(filename: string, text?: string): Map<string, Verdict> {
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
function refusedElsewhere(specifiers: string[], entry: string, folders: string[]): Set<string> {
  const cwd = packageOf(entry)?.directory ?? dirname(entry);
  const scriptsIn = (folder: string): string[] => {
    const pattern = `${folder === cwd ? "*" : "**/*"}.{js,mjs,ts,mts}`;
    return globSync(pattern, { cwd: folder, absolute: true, ignore: ["**/node_modules", "**/*.d.ts"] });
  };
  const files = folders.filter((folder) => folder.startsWith(cwd)).flatMap(scriptsIn);
  const refused = new Set<string>();
  for (const file of [...new Set(files)].slice(0, MAX_FILES)) {
    const text = readText(file) ?? "";
    const mentioned = specifiers.filter((specifier) => text.includes(specifier));
    const verdicts = mentioned.length > 0 ? judgeImports(file, text) : undefined;
    for (const specifier of mentioned) if (verdicts?.get(specifier)?.reason) refused.add(specifier);
  }
  return refused;
}

const adviser: Adviser = { judgeImports, refusedElsewhere, unwantedReexports };

export = adviser;
