// The `defer` option: which ordinary imports become deferred ones. Each mode makes them so in its own way.
import { extname } from "node:path";
import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import type { Matcher } from "../analysis/defer-patterns.js";
import { importsNodeWorker } from "../analysis/import-calls.js";
import { findReferences, hasDirectEval, type Reference } from "../analysis/references.js";
import { importedName, isRequest, typeOf } from "../analysis/requests.js";
import type { CycleRisk } from "../graph/cycles.js";
import { resolveFile } from "../graph/resolve.js";
import { cycleRiskOf } from "../graph/scan.js";
import { kindOf } from "./module-types.js";
import { isAssetFile, isRelative, namesAsset, withoutQuery } from "../specifiers.js";
import type { SourceFile } from "../source-file.js";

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
  /** By specifier, where the host's own resolver has been asked. */
  cycleRisks?: Map<string, CycleRisk | undefined>;
  /** What the mode or its host has against deferring it. */
  objection(candidate: OrdinaryImport): string | undefined;
  convert(candidate: OrdinaryImport): void;
}

const isValue = ({ importKind }: { importKind?: string | null }): boolean => !importKind || importKind === "value";

function isJavaScript(sourceFile: SourceFile, { path, specifier }: OrdinaryImport): boolean {
  if (typeOf(path.node) !== undefined || /[?&](raw|url|inline|worker|init)\b|!/.test(specifier)) return false;
  const kind = kindOf(sourceFile, specifier);
  if (kind) return kind === "javascript";
  // A package may be called "socket.io". What is not found may have an alias.
  const isPath = isRelative(specifier) || specifier.replace(/^@[^/]+\//, "").includes("/");
  return !isPath || /^(\.[cm]?[jt]sx?)?$/.test(extname(withoutQuery(specifier)));
}

/** An import for its effects alone, of something that may have code. */
function isBareScript({ filename }: SourceFile, node: t.Node): node is t.ImportDeclaration {
  if (!isRequest(node) || t.isExportAllDeclaration(node) || node.specifiers.length > 0) return false;
  const kind = t.isImportDeclaration(node) ? node.importKind : node.exportKind;
  if (!isValue({ importKind: kind }) || ![undefined, "any"].includes(typeOf(node))) return false;
  const specifier = node.source.value;
  const file = filename && resolveFile(specifier, filename, "import");
  return !(file && !specifier.includes("?") ? isAssetFile(file) : namesAsset(specifier));
}

/** By declaration, what elsewhere in the file keeps it ordinary. */
function reasonsInFile(sourceFile: SourceFile): Map<t.Node, string | undefined> {
  let reason = hasDirectEval(sourceFile.program) ? "a direct eval in this file may name it" : undefined;
  const reasons = new Map<t.Node, string | undefined>();
  for (const node of [...sourceFile.program.node.body].reverse()) {
    reasons.set(node, reason);
    if (isBareScript(sourceFile, node)) reason = `the later import of "${node.source.value}" may build on it`;
  }
  return reasons;
}

function reasonInCycles(sourceFile: SourceFile, specifier: string, { cycleRisks }: Deferrer): string | undefined {
  const risk = cycleRisks?.has(specifier)
    ? cycleRisks.get(specifier)
    : sourceFile.filename && cycleRiskOf(specifier, sourceFile.filename, sourceFile.usesRequire ? "require" : "import");
  if (!risk) return undefined;
  if (risk.kind === "importer") return "it is in a cycle with this file";
  const file = sourceFile.relative(risk.file);
  return risk.kind === "order"
    ? `it leads to a cycle whose order matters, since ${file} uses "${risk.specifier}" as it loads`
    : `it leads to ${file}, which may import this file in turn`;
}

function reasonToStay(
  sourceFile: SourceFile,
  candidate: OrdinaryImport,
  deferrer: Deferrer,
  inFile: string | undefined,
): string | undefined {
  const { path, specifier, bindings } = candidate;
  if (bindings.length === 0) return "it has no binding, so it is there for its effects";
  if (bindings.every(({ uses }) => uses.length === 0)) return "it has no use, so it is there for its effects";
  for (const { localName, uses } of bindings) {
    const outside = uses.find((use) => !use.inFunction)?.path;
    if (!outside) continue;
    if (t.isExportSpecifier(outside.parent) || t.isExportDefaultDeclaration(outside.parent))
      return `${localName} is exported`;
    return `${localName} is used outside every function${outside.node.loc ? `, on line ${outside.node.loc.start.line}` : ""}`;
  }
  if (!isJavaScript(sourceFile, candidate)) return "it is not JavaScript";
  if (path.node.specifiers.some((each) => importsNodeWorker(path.node, each)))
    return "bundlers must see where Worker comes from";
  return inFile ?? reasonInCycles(sourceFile, specifier, deferrer) ?? deferrer.objection(candidate);
}

export function applyDeferOption(sourceFile: SourceFile, matches: Matcher, deferrer: Deferrer): void {
  // What has no position is another plugin's.
  const paths = sourceFile.program
    .get("body")
    .filter((path) => path.isImportDeclaration())
    .filter(({ node }) => node.loc && !node.phase && isValue(node) && matches(node.source.value));
  if (paths.length === 0) return;
  const localNames = paths.flatMap(({ node }) => node.specifiers.map(({ local }) => local.name));
  const references = findReferences(sourceFile.program, localNames, true);
  const inFile = reasonsInFile(sourceFile);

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
    const reason = reasonToStay(sourceFile, { path, specifier, bindings }, deferrer, inFile.get(node));
    const line = node.loc?.start.line;
    if (reason && matches(specifier) === "by name") {
      sourceFile.warn(
        node,
        `The \`defer\` option names "${specifier}", but its import on line ${line} stays ordinary: ${reason}.`,
      );
    } else if (process.env.PHASE_IMPORTS_EXPLAIN === "1") {
      const file = sourceFile.filename ? sourceFile.relative(sourceFile.filename) : sourceFile.name;
      console.warn(`${file}:${line}: "${specifier}" ${reason ? `stays ordinary: ${reason}` : "is deferred"}`);
    }
    if (!reason) deferrer.convert({ path, specifier, bindings });
  }
}
