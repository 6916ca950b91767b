// What compiled output may rest on, besides its own file.
import { join } from "node:path";
import { readText } from "../../scan/disk.js";
import { importUsesOf } from "../../scan/import-uses.js";
import { factsOf } from "../../scan/module-facts.js";
import { packageOf } from "../../scan/packages.js";
import { exploreFile } from "../../scan/explore.js";
import { installedPackageOf, isInNodeModules } from "../../specifiers.js";
import { hashOf } from "./builtins.js";

const reported = new Set<string>();

/** The files under one, that no earlier call gave. An installed package is known by its package.json alone. */
export function newlyScanned(path: string): string[] {
  const root = exploreFile(path);
  const pending = root ? [root] : [];
  const files = new Set<string>();
  for (const node of pending) {
    if (reported.has(node.path)) continue;
    reported.add(node.path);
    const folder = isInNodeModules(node.path) ? installedPackageOf(node.path) : packageOf(node.path)?.directory;
    if (folder) files.add(join(folder, "package.json"));
    if (!isInNodeModules(node.path)) files.add(node.path);
    for (const { target } of node.edges) pending.push(target);
  }
  return [...files];
}

/** Differs whenever an importer of the file might be compiled differently. Routes through barrels are only hints. */
export function digestOf(path: string): string {
  if (path.endsWith(".json")) return hashOf(readText(path) ?? "");
  const { requests = [], awaitsAt } = factsOf(path) ?? {};
  const uses = requests.map(({ specifier }) => importUsesOf(path)(specifier));
  return hashOf(JSON.stringify([requests, awaitsAt !== undefined, uses]));
}
