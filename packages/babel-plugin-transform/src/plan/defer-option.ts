// The `defer` option: which ordinary imports become deferred ones. Each mode makes them so in its own way.
import { extname } from "node:path";
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import type { OptionMatcher } from "./option-patterns.js";
import { importsNodeWorker } from "../syntax/import-calls.js";
import { findReferences, hasDirectEval, type Program, type Reference } from "../syntax/references.js";
import { importedName, isRequest, isValue, typeOf } from "../syntax/requests.js";
import type { CycleRisk } from "../scan/cycles.js";
import { resolveFile } from "../scan/resolve.js";
import { cycleRiskOf } from "../scan/scan.js";
import { kindOf, type FileInfo } from "./module-types.js";
import { isAssetFile, isRelative, namesAsset, withoutQuery } from "../specifiers.js";
import type { SourceFile } from "../babel/source-file.js";
import { is, isIdentifierName } from "../syntax/tree.js";

export interface ImportedBinding {
  localName: string;
  /** Null for the namespace. */
  name: string | null;
  /** Assignments too. */
  uses: Reference[];
}

/** What the option needs to know of a file, whether Babel compiles it or its text is edited. */
export interface OptionFile extends FileInfo, Pick<SourceFile, "name" | "relative" | "warn"> {
  program: Program;
}

/** A NodePath is one. The plugins that edit text make none. */
export type Declared = { node: t.ImportDeclaration };

export interface OrdinaryImport<Path extends Declared = NodePath<t.ImportDeclaration>> {
  path: Path;
  specifier: string;
  bindings: ImportedBinding[];
}

export interface Deferrer<Path extends Declared = NodePath<t.ImportDeclaration>> {
  /** By specifier, where the host's own resolver has been asked. */
  cycleRisks?: Map<string, CycleRisk | undefined>;
  /** What the mode or its host has against deferring it. */
  objection(candidate: OrdinaryImport<Path>): string | undefined;
  convert(candidate: OrdinaryImport<Path>): void;
}

function isJavaScript(sourceFile: OptionFile, { path, specifier }: OrdinaryImport<Declared>): boolean {
  if (typeOf(path.node) !== undefined || /[?&](raw|url|inline|worker|init)\b|!/.test(specifier)) return false;
  const kind = kindOf(sourceFile, specifier);
  if (kind) return kind === "javascript";
  // A package may be called "socket.io". What is not found may have an alias.
  const isPath = isRelative(specifier) || specifier.replace(/^@[^/]+\//, "").includes("/");
  return !isPath || /^(\.[cm]?[jt]sx?)?$/.test(extname(withoutQuery(specifier)));
}

/** For a rewrite that writes each use as a member of the namespace. */
export function whyNotInTag(bindings: ImportedBinding[]): string | undefined {
  const isUnspellable = ({ name, uses }: ImportedBinding): boolean =>
    uses.some(({ path }) => is("JSXIdentifier", path.node)) && name !== null && !isIdentifierName(name);
  return bindings.some(isUnspellable) ? "a JSX tag cannot spell the name of its export" : undefined;
}

/** An import for its effects alone, of something that may have code. */
function isBareScript({ filename }: OptionFile, node: t.Node): node is t.ImportDeclaration {
  if (!isRequest(node) || is("ExportAllDeclaration", node) || node.specifiers.length > 0) return false;
  if (!isValue(node) || ![undefined, "any"].includes(typeOf(node))) return false;
  const specifier = node.source.value;
  // A framework imports a component's styles and other blocks from the file itself, with a query.
  if (withoutQuery(specifier) === filename) return false;
  const file = filename && resolveFile(specifier, filename, "import");
  return !(file && !specifier.includes("?") ? isAssetFile(file) : namesAsset(specifier));
}

/** By declaration, what elsewhere in the file keeps it ordinary. */
export function reasonsInFile(sourceFile: OptionFile): Map<t.Node, string | undefined> {
  let reason = hasDirectEval(sourceFile.program) ? "a direct eval in this file may name it" : undefined;
  const reasons = new Map<t.Node, string | undefined>();
  for (const node of [...sourceFile.program.node.body].reverse()) {
    reasons.set(node, reason);
    if (isBareScript(sourceFile, node)) reason = `the later import of "${node.source.value}" may build on it`;
  }
  return reasons;
}

export function describeRisk(sourceFile: OptionFile, risk: CycleRisk | undefined): string | undefined {
  if (!risk) return undefined;
  if (risk.kind === "importer") return "it is in a cycle with this file";
  const file = sourceFile.relative(risk.file);
  return risk.kind === "order"
    ? `it leads to a cycle whose order matters, since ${file} uses "${risk.specifier}" as it loads`
    : `it leads to ${file}, which may import this file in turn`;
}

function reasonInCycles(
  sourceFile: OptionFile,
  specifier: string,
  { cycleRisks }: Pick<Deferrer, "cycleRisks">,
): string | undefined {
  const { filename, usesRequire } = sourceFile;
  if (cycleRisks?.has(specifier) || !filename) return describeRisk(sourceFile, cycleRisks?.get(specifier));
  return describeRisk(sourceFile, cycleRiskOf(specifier, filename, usesRequire ? "require" : "import"));
}

function reasonToStay<Path extends Declared>(
  sourceFile: OptionFile,
  candidate: OrdinaryImport<Path>,
  deferrer: Omit<Deferrer<Path>, "convert">,
  inFile: string | undefined,
): string | undefined {
  const { path, specifier, bindings } = candidate;
  if (bindings.length === 0) return "it has no binding, so it is there for its effects";
  if (bindings.every(({ uses }) => uses.length === 0)) return "it has no use, so it is there for its effects";
  for (const { localName, uses } of bindings) {
    const outside = uses.find((use) => !use.inFunction)?.path;
    if (!outside) continue;
    if (is("ExportSpecifier", outside.parent) || is("ExportDefaultDeclaration", outside.parent))
      return `${localName} is exported`;
    return `${localName} is used outside every function${outside.node.loc ? `, on line ${outside.node.loc.start.line}` : ""}`;
  }
  if (!isJavaScript(sourceFile, candidate)) return "it is not JavaScript";
  if (path.node.specifiers.some((each) => importsNodeWorker(path.node, each)))
    return "bundlers must see where Worker comes from";
  return inFile ?? reasonInCycles(sourceFile, specifier, deferrer) ?? deferrer.objection(candidate);
}

/** Under PHASE_IMPORTS_EXPLAIN, says what became of a declaration. */
export function explain(sourceFile: OptionFile, node: t.Node, specifier: string, outcome: string): void {
  if (process.env.PHASE_IMPORTS_EXPLAIN !== "1") return;
  const file = sourceFile.filename ? sourceFile.relative(sourceFile.filename) : sourceFile.name;
  console.warn(`${file}:${node.loc?.start.line ?? 1}: "${specifier}" ${outcome}`);
}

export function readOrdinaryImports<Path extends Declared>(
  { program }: OptionFile,
  paths: Path[],
): OrdinaryImport<Path>[] {
  const localNames = paths.flatMap(({ node }) => node.specifiers.map(({ local }) => local.name));
  const references = findReferences(program, localNames, true);
  return paths.map((path) => ({
    path,
    specifier: path.node.source.value,
    bindings: path.node.specifiers.filter(isValue).map((each) => ({
      localName: each.local.name,
      name: importedName(each, path.node),
      uses: references.get(each.local.name) ?? [],
    })),
  }));
}

/** An import with no position was added by another plugin, and is left alone. */
export const isOrdinary = ({ node }: Declared): boolean => !!node.loc && !node.phase && isValue(node);

/** Gives each import with the reason that it must stay ordinary, if there is one. */
export function findReasonsToStay<Path extends Declared>(
  sourceFile: OptionFile,
  paths: Path[],
  deferrer: Omit<Deferrer<Path>, "convert">,
): { candidate: OrdinaryImport<Path>; reason: string | undefined }[] {
  if (paths.length === 0) return [];
  const inFile = reasonsInFile(sourceFile);
  return readOrdinaryImports(sourceFile, paths).map((candidate) => ({
    candidate,
    reason: reasonToStay(sourceFile, candidate, deferrer, inFile.get(candidate.path.node)),
  }));
}

export function applyDeferOption<Path extends Declared>(
  sourceFile: OptionFile,
  declarations: Path[],
  matches: OptionMatcher,
  deferrer: Deferrer<Path>,
): void {
  const paths = declarations.filter((path) => isOrdinary(path) && matches(path.node.source.value));
  for (const { candidate, reason } of findReasonsToStay(sourceFile, paths, deferrer)) {
    const { specifier } = candidate;
    const { node } = candidate.path;
    if (reason && matches(specifier) === "by name") {
      sourceFile.warn(
        node,
        `The \`defer\` option names "${specifier}", but its import on line ${node.loc?.start.line} stays ordinary: ${reason}.`,
      );
    } else {
      explain(sourceFile, node, specifier, reason ? `stays ordinary: ${reason}` : "is deferred");
    }
    if (!reason) deferrer.convert(candidate);
  }
}
