// The `defer` option: which ordinary imports become deferred ones. Each mode makes them so in its own way.
import { extname } from "node:path";
import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import type { Matcher } from "../analysis/defer-patterns.js";
import { importsNodeWorker } from "../analysis/import-calls.js";
import { findReferences, isInFunction, type Reference } from "../analysis/references.js";
import { importedName, typeOf } from "../analysis/requests.js";
import { isInCycle } from "../graph/scan.js";
import { kindOf } from "../module-types.js";
import { isRelative, withoutQuery } from "../specifiers.js";
import type { Unit } from "../unit.js";

export interface ImportedBinding {
  localName: string;
  /** Null for the namespace. */
  name: string | null;
  /** Assignments too. */
  uses: Reference[];
}

export interface OrdinaryImport {
  path: NodePath<t.ImportDeclaration>;
  specifier: string;
  bindings: ImportedBinding[];
}

export interface Deferrer {
  /** What the mode or its host has against deferring it. */
  objection(candidate: OrdinaryImport): string | undefined;
  convert(candidate: OrdinaryImport): void;
}

function isJavaScript(unit: Unit, { path, specifier }: OrdinaryImport): boolean {
  if (typeOf(path.node) !== undefined || /[?&](raw|url|inline|worker|init)\b|!/.test(specifier)) return false;
  const kind = kindOf(unit, specifier);
  if (kind) return kind === "javascript";
  // A package may be called "socket.io". What is not found may have an alias.
  const isPath = isRelative(specifier) || specifier.replace(/^@[^/]+\//, "").includes("/");
  return !isPath || /^(\.[cm]?[jt]sx?)?$/.test(extname(withoutQuery(specifier)));
}

function reasonToStay(unit: Unit, candidate: OrdinaryImport, deferrer: Deferrer): string | undefined {
  const { path, specifier, bindings } = candidate;
  if (bindings.length === 0) return "it has no binding, so it is there for its effects";
  if (bindings.every(({ uses }) => uses.length === 0)) return "it has no use, so it is there for its effects";
  for (const { localName, uses } of bindings) {
    const outside = uses.find((use) => !isInFunction(use.path))?.path;
    if (!outside) continue;
    if (t.isExportSpecifier(outside.parent) || t.isExportDefaultDeclaration(outside.parent))
      return `${localName} is exported`;
    return `${localName} is used outside every function${outside.node.loc ? `, on line ${outside.node.loc.start.line}` : ""}`;
  }
  if (!isJavaScript(unit, candidate)) return "it is not JavaScript";
  if (path.node.specifiers.some((each) => importsNodeWorker(path.node, each)))
    return "bundlers must see where Worker comes from";
  if (unit.filename !== undefined && isInCycle(specifier, unit.filename)) return "it is in a cycle with this file";
  return deferrer.objection(candidate);
}

const isValue = ({ importKind }: { importKind?: string | null }): boolean => !importKind || importKind === "value";

export function applyDeferOption(unit: Unit, matches: Matcher, deferrer: Deferrer): void {
  // What has no position is another plugin's.
  const paths = unit.program
    .get("body")
    .filter((path) => path.isImportDeclaration())
    .filter(({ node }) => node.loc && !node.phase && isValue(node) && matches(node.source.value));
  if (paths.length === 0) return;
  const localNames = paths.flatMap(({ node }) => node.specifiers.map(({ local }) => local.name));
  const references = findReferences(unit.program, localNames, true);

  for (const path of paths) {
    const { node } = path;
    const specifier = node.source.value;
    const bindings = node.specifiers
      .filter((each) => isValue(each as t.ImportSpecifier))
      .map((each) => ({
        localName: each.local.name,
        name: importedName(each, node),
        uses: references.get(each.local.name) ?? [],
      }));
    const reason = reasonToStay(unit, { path, specifier, bindings }, deferrer);
    const line = node.loc?.start.line;
    if (reason && matches(specifier) === "by name") {
      unit.warn(
        node,
        `The \`defer\` option names "${specifier}", but its import on line ${line} stays ordinary: ${reason}.`,
      );
    } else if (process.env.PHASE_IMPORTS_EXPLAIN === "1") {
      const file = unit.filename ? unit.relative(unit.filename) : unit.name;
      console.warn(`${file}:${line}: "${specifier}" ${reason ? `stays ordinary: ${reason}` : "is deferred"}`);
    }
    if (!reason) deferrer.convert({ path, specifier, bindings });
  }
}
