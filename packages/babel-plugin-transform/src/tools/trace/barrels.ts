import { exploreFile, type ScanRules } from "../../scan/explore.js";
import { targetsOf } from "../../scan/exports.js";
import { resolverFlags } from "../node-flags.js";
import { planWith } from "./plans.js";

/** By barrel, the specifiers of the re-exports from which none of these files takes a name. */
export function unwantedReexports(files: string[]): Map<string, Set<string>> {
  const rules: ScanRules = {
    condition: "import",
    entersPackages: true,
    keepsUnusedImports: true,
    conditions: resolverFlags().conditions,
  };
  const nodes = files.map((path) => exploreFile(path, rules));
  const wanted = new Set<string>();
  const whole = new Set<string>();
  for (const node of nodes.filter(({ edges }) => edges.some(({ target }) => target.summary?.barrel))) {
    const plan = planWith("barrels", node.path);
    const ordinary = [
      ...(plan?.imports.filter(({ reexportPaths }) => !reexportPaths) ?? []),
      ...(plan?.reexports.filter(({ reason }) => reason) ?? []),
    ];
    for (const { specifier } of plan ? ordinary : node.edges) whole.add(targetsOf(node).get(specifier)?.path as string);
    for (const { reexportPaths = [] } of plan?.imports ?? [])
      for (const { barrel, specifier } of reexportPaths.flatMap(({ steps }) => steps))
        wanted.add(`${barrel}\0${specifier}`);
  }
  const barrels = new Map(nodes.filter(({ summary }) => summary?.barrel).map((node) => [node.path, node]));
  for (const path of whole) for (const { target } of barrels.get(path)?.edges ?? []) whole.add(target.path);

  const imported = new Set(nodes.flatMap(({ edges }) => edges.map(({ target }) => target.path)));
  const unwanted = new Map<string, Set<string>>();
  // One that no file imports was loaded by `import()` or `require`, and so whole.
  for (const { path, summary } of nodes.filter(({ path }) => imported.has(path) && !whole.has(path))) {
    const { reexports = [], ordinary } = summary?.barrel ?? {};
    const specifiers = reexports.map(({ specifier }) => specifier);
    unwanted.set(path, new Set(specifiers.filter((each) => !wanted.has(`${path}\0${each}`) && !ordinary?.has(each))));
  }
  return unwanted;
}
