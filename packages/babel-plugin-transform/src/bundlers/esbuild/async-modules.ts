// esbuild cannot `require` a module with top-level await under it. So the async modules are imported first and
// put in a store, and the synchronous ones above them import a view of that store in their place.
import type { PluginItem, PluginObj } from "@babel/core";
import t = require("@babel/types");
import { isRequest, phaseOf } from "../../analysis/requests.js";
import { readImportCall } from "../../analysis/import-calls.js";
import { arrow, call, literal, member } from "../../ast.js";
import { isAsync, type GraphNode } from "../../graph/nodes.js";
import { isProbe } from "../../pipeline/stand-ins.js";
import type { ScanningBundler } from "../bundler.js";
import { explore, planAll } from "../plan.js";
import { quote } from "../quote.js";

/** Each is generated with the async module as its importer. */
export interface AsyncModule {
  make: "early" | "view" | "view-source" | "store";
}

interface Requester extends ScanningBundler {
  request(generated: AsyncModule, importer?: string): string;
}

export function asyncModuleText(run: Requester, { make }: AsyncModule): string {
  const request = (other: AsyncModule["make"]): string => quote(run.request({ make: other }));
  switch (make) {
    case "store":
      return "module.exports = {};";
    case "early":
      return `import * as namespace from ${quote(run.importer)}; import store from ${request("store")}; store.namespace = namespace;`;
    case "view-source":
      return `module.exports = require(${request("store")}).namespace;`;
    case "view":
      return `export * from ${request("view-source")}; export default require(${request("view-source")})?.default;`;
  }
}

export function aboveAsyncAmong(nodes: Set<GraphNode>, entries: string[]): Set<string> {
  const above = [...nodes].filter((node) => node.component?.reachesAsync && !isAsync(node));
  return new Set(above.map(({ path }) => path).filter((path) => !entries.includes(path)));
}

const SPECIFIERS = /\b(?:from|import)\s*(?:\(\s*)?["']([^"'\n]+)["']/g;

/** A Babel plugin for a file that imports such a module or is one, if it needs one. */
export async function redirectAsync(run: Requester, code: string, aboveAsync: Set<string>): Promise<PluginItem[]> {
  if (aboveAsync.size === 0) return [];
  const isLazy = aboveAsync.has(run.importer);
  const views = new Map<string, string>();
  const waits = new Map<string, string[]>();
  for (const [, specifier = ""] of code.matchAll(SPECIFIERS)) {
    const path = (await run.resolve(specifier))?.path;
    if (path === undefined) continue;
    if (aboveAsync.has(path)) {
      const [planned] = await planAll(run, [{ specifier }], false);
      const others = planned?.early.filter(({ resource }) => resource !== run.importer) ?? [];
      waits.set(
        specifier,
        others.map(({ resource }) => run.request({ make: "early" }, resource)),
      );
    } else if (isLazy && isAsync(await explore(run, path))) {
      views.set(specifier, run.request({ make: "view" }, path));
    }
  }
  if (views.size + waits.size === 0) return [];

  const done = new WeakSet<t.Node>();
  const visitor: PluginObj["visitor"] = {
    Program({ node }) {
      node.body = node.body.flatMap((statement) => {
        if (!isRequest(statement) || phaseOf(statement) !== "evaluation") return statement;
        const { value } = statement.source;
        statement.source = t.stringLiteral(views.get(value) ?? value);
        const first = isLazy ? [] : (waits.get(value) ?? []);
        return [...first.map((request) => t.importDeclaration([], t.stringLiteral(request))), statement];
      });
    },
    Expression(path) {
      const first = waits.get(readImportCall(path)?.literal ?? "");
      if (!first || done.has(path.node) || isProbe(path)) return;
      done.add(path.node);
      const before = (rest: t.Expression, request: string): t.Expression =>
        call(member(call(t.import() as unknown as t.Expression, literal(request)), "then"), arrow(rest));
      path.replaceWith(first.reduceRight(before, path.node));
    },
  };
  return [{ visitor }];
}
