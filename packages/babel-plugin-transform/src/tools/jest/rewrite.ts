// Plans a file by its source, and edits the CommonJS that the user's transformer has made of it.
import { getOrCreate } from "../../memo.js";
import { INSTALLED, type BundlerOptions } from "../../options.js";
import { namesOfBarrel } from "../../plan/barrel-names.js";
import { diskHost } from "../../plan/disk-host.js";
import { planFile } from "../../plan/index.js";
import { createOptionMatcher, type OptionMatchers } from "../../plan/option-patterns.js";
import { explainPlan, reportWarnings } from "../../plan/report.js";
import { explain, explainPassedOver, isExplaining, isRuntime } from "../../plan/screen.js";
import { whyPackageReexportStays } from "../../plan/stay-ordinary.js";
import type { FilePlan, Host } from "../../plan/types.js";
import { readText } from "../../scan/disk.js";
import { relativePath } from "../../specifiers.js";
import { readCompiled, type CompiledImport } from "../../syntax/compiled-commonjs.js";
import { findImports } from "../../syntax/find-imports.js";
import { changesModulesLate, MAY_CHANGE_MODULES } from "../../syntax/jest-calls.js";
import { parseWhole } from "../../syntax/parse.js";
import { CompiledFile } from "../../text/compiled-commonjs.js";
import { TextFile } from "../../text/text-file.js";
import { unlessThrows } from "../../unless-throws.js";
import type { Project } from "./project.js";

export interface JestFile {
  source: string;
  /** What the user's transformer has made. */
  code: string;
  path: string;
  project: Project;
  options: BundlerOptions;
  /** It may have phase syntax, which no Babel plugin has been given. */
  isWritten: boolean;
  /** It is a test, and a file under it does not compile. */
  isBroken: boolean;
  /** The options apply to some files, if not to this one. */
  isActive: boolean;
}

const runtimeFile = (entry: string): string => require.resolve(`${INSTALLED.runtime}/${entry}`);

function open({ code, path, project }: JestFile): CompiledFile | undefined {
  return unlessThrows(() => new CompiledFile(new TextFile(code, path, project.config.rootDir, ".js"), runtimeFile));
}

/** Babel's loose mode copies each re-export, and a later `export *` over an earlier one. */
const isLoose = (code: string): boolean => code.includes("exports.__esModule = true");

/** What `export *` would take from a module of compiled CommonJS. It is only a hint. */
function starNamesOf(root: string | undefined, { resolve }: Project): string[] {
  const [files, names] = [new Set([root]), new Set<string>()];
  for (const file of files) {
    const found = file && unlessThrows(() => readCompiled(parseWhole(readText(file) ?? "", ".js").program));
    if (!found) continue;
    for (const name of [...found.definitions.keys(), ...found.placeholders.map(([each]) => each)]) names.add(name);
    for (const { star, specifier } of found.imports) if (star) files.add(resolve(specifier, file));
  }
  return [...names].filter((name) => !["", "default", "__esModule"].includes(name));
}

export function rewritePackage(given: JestFile): string {
  const { path, project, options, code } = given;
  const [compiled, matches] = [open(given), createOptionMatcher(options.barrels ?? false)];
  if (!compiled) return code;
  const lazy = new Map<CompiledImport, string[]>();
  let ownNames: string[] | undefined;
  for (const each of compiled.module.imports.filter((found) => compiled.isReexport(found))) {
    const { specifier, statement, star } = each;
    const target = project.resolve(specifier, path);
    const isNamed = matches?.(specifier, ...(ownNames ??= namesOfBarrel(path)));
    const reason = isNamed ? whyPackageReexportStays(path, target) : "the `barrels` option leaves it out";
    if (!reason) lazy.set(each, star ? starNamesOf(target, project) : []);
    const outcome = reason ? `stays an ordinary re-export: ${reason}` : "is a lazy re-export";
    if (isExplaining()) explain(compiled.file.relative(path), statement.loc?.start.line ?? 0, specifier, outcome);
  }
  compiled.makeLazy(lazy, isLoose(code));
  return compiled.file.text.toString();
}

/** Only Babel's plugin can compile these. */
function checkOtherPhases({ source, code, path, project }: JestFile): void {
  const found = findImports(source, path).find(
    ({ phase, isCall }) => phase === "source" || (phase === "defer" && isCall),
  );
  if (!found || /phase-imports|\/v\d\/commonjs/.test(code)) return;
  const [name, wayOut] = [relativePath(project.config.rootDir, path), "Have babel-jest compile that file."];
  if (found.phase === "source")
    throw new SyntaxError(`${name}: its transformer cannot compile a source import. ${wayOut}`);
  console.warn(
    `PhaseImportsWarning: ${name}: its transformer does not defer import.defer(). Write a declaration. Or: ${wayOut}`,
  );
}

const UNKNOWN_SHAPE = "its transformer has compiled it to a form that cannot be made lazy";

export function rewriteSource(given: JestFile): string {
  const { source, code, path, project, options, isWritten, isBroken } = given;
  if (isWritten) checkOtherPhases(given);
  const file = unlessThrows(() => new TextFile(source, path, project.config.rootDir));
  const compiled = isRuntime(source) ? undefined : open(given);
  if (!file || !compiled) {
    explainPassedOver(relativePath(project.config.rootDir, path), source, path, "its file cannot be parsed");
    return code;
  }
  const stops = isBroken || (MAY_CHANGE_MODULES.test(source) && changesModulesLate(file.program.node));
  if (stops && given.isActive) compiled.stopPostponing();

  const isTest = project.isTest(path);
  const traits: Partial<Host> = {
    usesRequire: true,
    runsTests: true,
    barrels: "lazy exports",
    whyCannotDefer({ specifier }) {
      if (isTest) return "a test's own import would only move into its time-out";
      return compiledOf(specifier).some((each) => compiled.canWait(each)) ? undefined : UNKNOWN_SHAPE;
    },
    whyCannotSkip: (specifier) =>
      compiledOf(specifier).some((each) => compiled.isReexport(each)) ? undefined : UNKNOWN_SHAPE,
  };
  const host = diskHost(path, traits, {
    resolve: project.resolve,
    id: project.identity,
    copiesReexports: isLoose(code),
  });
  // A transformer may have replaced an alias.
  const targetOf = (specifier: string): string => host.resolve(specifier) ?? specifier;
  const byTarget = new Map<string, CompiledImport[]>();
  for (const each of compiled.module.imports) getOrCreate(byTarget, targetOf(each.specifier), () => []).push(each);
  const compiledOf = (specifier: string): CompiledImport[] => byTarget.get(targetOf(specifier)) ?? [];

  const [defer, barrels] = [options.defer, options.barrels].map((option) => createOptionMatcher(option ?? false));
  // A test's own imports get no warning.
  const matchers: OptionMatchers = {
    barrels,
    defer: defer && isTest ? (...names) => defer(...names) && "by pattern" : defer,
  };
  const plan = planFile(file, host, matchers);
  reportWarnings(file, plan.warnings);
  explainPlan(file, plan, matchers);
  applyPlan(given, file, compiled, plan, compiledOf);
  return compiled.file.text.toString();
}

function applyPlan(
  given: JestFile,
  file: TextFile,
  compiled: CompiledFile,
  plan: FilePlan,
  compiledOf: (specifier: string) => CompiledImport[],
): void {
  // Babel makes one `require` of all the declarations for a module.
  const staying = [
    ...plan.imports.filter(({ phase }) => phase === "evaluation"),
    ...plan.reexports.filter(({ reason }) => reason),
  ];
  const ordinary = new Set(staying.flatMap(({ specifier }) => compiledOf(specifier)));
  const pending = new Set(compiled.module.imports);
  const claim = (specifier: string, fits: (each: CompiledImport) => unknown): CompiledImport[] =>
    compiledOf(specifier).filter((each) => !ordinary.has(each) && fits(each) && pending.delete(each));

  const lazy = new Map<CompiledImport, string[]>();
  for (const { specifier, starNames } of plan.reexports) {
    for (const each of claim(specifier, (found) => compiled.isReexport(found))) lazy.set(each, []);
    for (const each of compiledOf(specifier)) lazy.get(each)?.push(...starNames);
  }
  for (const { node, specifier, phase, chosenBy, eagerNames, bindings } of plan.imports) {
    const [first] = compiledOf(specifier);
    if (eagerNames && first && pending.delete(first)) compiled.take(first, eagerNames);
    if (chosenBy) for (const each of claim(specifier, (found) => compiled.canWait(found))) compiled.requireOnUse(each);
    if (chosenBy || phase !== "defer" || !given.isWritten) continue;
    for (const each of claim(specifier, ({ localName }) => localName)) compiled.deferredNamespace(each);
    if (!first && bindings.some(({ uses }) => uses.length > 0))
      file.warn(
        node,
        `The deferred import "${specifier}" is evaluated at start-up: ${UNKNOWN_SHAPE}. Use babel-jest for this file.`,
      );
  }
  compiled.makeLazy(lazy, isLoose(given.code));
}
