// What compiled output may rest on, besides its own file.
import { join } from "node:path";
import { readText } from "../../scan/disk.js";
import type { GraphNode } from "../../scan/nodes.js";
import { summaryAt } from "../../scan/summaries.js";
import { packageOf } from "../../scan/packages.js";
import { installedPackageOf, isInNodeModules } from "../../specifiers.js";
import { hashOf } from "./builtins.js";

const reported = new Set<string>();

/** The files under one, that no earlier call gave. An installed package is known by its package.json alone. */
export function newlyScanned(root: GraphNode | undefined): string[] {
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

/** Differs whenever an importer of the file might be compiled differently. Paths through barrels are only hints. */
export function digestOf(path: string): string {
  if (path.endsWith(".json")) return hashOf(readText(path) ?? "");
  const summary = summaryAt(path);
  const requests = summary?.outline.requests ?? [];
  const uses = requests.map(({ specifier }) => summary?.useOf(specifier));
  return hashOf(JSON.stringify([requests, summary?.awaitsAt !== undefined, uses]));
}
