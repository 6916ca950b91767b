// The options are edits to the text, which take a third of Babel's time. Only phase syntax goes through Babel.
import { basename } from "node:path";
import type { Settings } from "../../options.js";
import { diskHost, NODE_TRAITS } from "../../plan/disk-host.js";
import { planFile } from "../../plan/index.js";
import { createOptionMatcher } from "../../plan/option-patterns.js";
import { explainPlan, reportWarnings } from "../../plan/report.js";
import { explainPassedOver, isExplaining, screen } from "../../plan/screen.js";
import { whyNoTable } from "../../plan/stay-ordinary.js";
import type { Host } from "../../plan/types.js";
import { mayBeDropped, type GraphNode } from "../../scan/nodes.js";
import { isInNodeModules, relativePath } from "../../specifiers.js";
import { isTooLargeToParse, lex } from "../../syntax/parse.js";
import { ownCodeOf } from "../../syntax/reexports.js";
import { registersHooks } from "../../syntax/references.js";
import { editImports, splitBarrel, tableOf } from "../../text/on-use.js";
import { TextFile } from "../../text/text-file.js";
import { OWN_CODE, OWN_CODE_URL, type Compiled } from "./compiled.js";
import { newlyScanned, type ScannedFile } from "./scanned.js";
import type * as written from "./written.js";

/** @returns also the files that it has newly scanned, if the result rests on any. */
export type Compile = (
  path: string,
  text: string,
  format: string | null | undefined,
  isForHooks: boolean,
) => [Compiled, ScannedFile[]?];

export function createCompiler(settings: Settings, needsMaps: boolean): Compile {
  const matchers = { defer: createOptionMatcher(settings.defer), barrels: createOptionMatcher(settings.barrels) };

  function applyOptions(file: TextFile, host: Host): Compiled {
    const plan = planFile(file, host, matchers);
    reportWarnings(file, plan.warnings);
    explainPlan(file, plan, matchers);
    const chosen = editImports(file, plan);
    const deferred = chosen.filter(({ eagerNames }) => !eagerNames).map(({ specifier }) => specifier);
    const edited = (): string | undefined => (file.text.hasChanged() ? file.text.toString() : undefined);
    if (registersHooks(file.program)) return { code: edited(), registersHooks: true };
    if (plan.reexports.every(({ reason }) => reason)) return { code: edited(), deferred };

    const runs = plan.imports.filter(
      ({ phase, specifier }) => phase === "evaluation" && !mayBeDropped(host.exploreFile() as GraphNode, specifier),
    );
    const barrel = tableOf(plan, runs);
    if (ownCodeOf(file.program.node).length === 0 && chosen.length === 0) return { code: edited(), barrel };
    const code = splitBarrel(file, plan, runs, OWN_CODE_URL);
    return {
      code,
      ownCode: edited(),
      deferred,
      barrel: { ...barrel, own: `./${encodeURIComponent(basename(file.filename))}?${OWN_CODE}` },
    };
  }

  return (path, text, format, isForHooks) => {
    const needs = screen(text, path, !isInNodeModules(path), undefined);
    const hasImports =
      (matchers.defer || matchers.barrels || isExplaining()) &&
      (lex(text)?.[0].some(({ type }) => type !== "dynamic" && type !== "import-meta") ?? true);
    if (!needs && !hasImports) return [{}];

    let file: TextFile;
    const traits = {
      ...NODE_TRAITS,
      compilesPackages: true,
      editsText: true,
      resolvesLate: true,
      needsScans: !!needs,
      isForHooks,
    };
    const whyCannotDefer = (): string | undefined =>
      path.endsWith("x") ? "JSX may be compiled to uses of it" : undefined;
    const host = diskHost(
      path,
      { ...traits, whyCannotDefer, whyCannotSkip: () => whyNoTable(file.program.node) },
      { ...settings.runningHost, keepsUnusedImports: true },
    );
    const passOver = (reason: string): Compiled => (
      explainPassedOver(relativePath(process.cwd(), path), text, path, reason),
      {}
    );
    let compiled: Compiled = {};
    try {
      if (hasImports)
        compiled = isTooLargeToParse(text)
          ? passOver("its file is too large for the options")
          : applyOptions((file = new TextFile(text, path, process.cwd())), host);
    } catch (error) {
      // Whether it is wrong is for Node to say, or for Babel.
      compiled = passOver(
        error instanceof RangeError ? "its file is too deeply nested for the options" : "its file cannot be parsed",
      );
    }

    const part = compiled.ownCode ? "ownCode" : "code";
    try {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- A program with no phase syntax never needs it.
      const compileWritten = needs && (require("./written.js") as typeof written).compileWritten;
      if (compileWritten)
        compiled[part] = compileWritten(
          compiled[part] ?? text,
          path,
          !!format?.startsWith("module"),
          settings,
          needsMaps,
        );
      if (needs && needsMaps) compiled.needsMap = true;
    } catch (error) {
      // A file with no phase syntax is Node's to read.
      if (needs?.phaseImports.length) throw error;
    }
    return [compiled, newlyScanned(host.exploreFile())];
  };
}
