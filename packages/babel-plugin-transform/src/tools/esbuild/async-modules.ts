// esbuild cannot `require` a module with top-level await under it. So the async modules are imported first and
// put in a store, and the synchronous ones above them import a view of that store in their place.
import { isRequest, isValue } from "../../syntax/requests.js";
import { patternOf } from "../../syntax/string-patterns.js";
import { isAsync, type GraphNode } from "../../scan/nodes.js";
import { isRelative, quote } from "../../specifiers.js";
import { endOf, startOf, type TextFile } from "../../text/text-file.js";
import { gatherAsyncDependencies } from "../../scan/async-dependencies.js";
import { nodesIn } from "../../syntax/tree.js";
import type { PluginBundler } from "../bundlers/bundler.js";

/** The requests that start the async modules under a module. */
export function asyncRequests(bundler: PluginBundler, target: GraphNode): string[] {
  return gatherAsyncDependencies({ target, specifier: "", resource: target.path, phase: "defer" }, undefined)
    .filter(({ edge }) => edge.target.path !== bundler.importer)
    .map(({ edge }) => bundler.request({ make: "preload" }, edge.resource));
}

/** The whole text of a module whose importer is the async module. */
export function asyncModuleText(bundler: PluginBundler, make: string): string {
  const request = (other: "store" | "view-source"): string => quote(bundler.request({ make: other }));
  switch (make) {
    case "store":
      return "module.exports = {};";
    case "preload":
      return `import * as namespace from ${quote(bundler.importer)}; import store from ${request("store")}; store.namespace = namespace;`;
    case "view-source":
      return `module.exports = require(${request("store")}).namespace;`;
    default:
      return `export * from ${request("view-source")}; export default require(${request("view-source")})?.default;`;
  }
}

export function findAboveAsync(targets: GraphNode[], entries: string[]): Map<string, GraphNode> {
  const nodes = new Set(targets.filter(({ component }) => component?.reachesAsync));
  for (const { edges } of nodes)
    for (const { target, phase } of edges) if (phase !== "source" && target.component?.reachesAsync) nodes.add(target);
  return new Map(
    [...nodes].filter((node) => !isAsync(node) && !entries.includes(node.path)).map((node) => [node.path, node]),
  );
}

/** For a file that imports such a module, or is one. */
export async function redirectAsync(
  bundler: PluginBundler,
  file: TextFile,
  aboveAsync: Map<string, GraphNode>,
): Promise<void> {
  const isLazy = aboveAsync.has(bundler.importer);
  const waitsFor = (path = ""): string[] =>
    aboveAsync.has(path) ? asyncRequests(bundler, aboveAsync.get(path) as GraphNode) : [];
  for (const node of file.program.node.body) {
    if (!isRequest(node) || file.replaced.has(node) || !isValue(node)) continue;
    const path = (await bundler.resolve(node.source.value))?.path;
    const imports = isLazy ? [] : waitsFor(path).map((request) => `import ${quote(request)};`);
    file.text.appendRight(startOf(node), imports.join(""));
    if (isLazy && path && isAsync(await bundler.build.scanner.explore(bundler, path)))
      file.text.update(startOf(node.source), endOf(node.source), quote(bundler.request({ make: "view" }, path)));
  }

  for (const node of nodesIn([file.program.node])) {
    if (node.type !== "ImportExpression" || !file.isIntact(node)) continue;
    const [first = "", ...rest] = patternOf(node.source)?.parts ?? [];
    // A template may name any of them.
    const candidates = isRelative(first) ? [...aboveAsync.keys()] : [];
    const paths = rest.length > 0 ? candidates : [first && (await bundler.resolve(first))?.path];
    const waits = [...new Set(paths.flatMap((path) => waitsFor(path)))];
    file.text.appendRight(startOf(node), waits.map((request) => `import(${quote(request)}).then(() => `).join(""));
    file.text.prependLeft(endOf(node), ")".repeat(waits.length));
  }
}
