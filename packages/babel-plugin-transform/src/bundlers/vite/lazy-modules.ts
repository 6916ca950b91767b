// Which of an environment's modules are lazy, and the last change to every module that Vite serves.
import MagicString from "magic-string";
import type { DevEnvironment, Rolldown } from "vite";
import { lex } from "../../graph/parse.js";
import { quote } from "../quote.js";
import type { Context } from "./run.js";
import { canWrap, ownKey, STEPS, wrapStatements } from "./wrap.js";

/** The ids of the runtime's files start with this, and so do those of the modules that run a lazy one. */
export const OWN_ID = "\0phase-imports/";
export const RUNNER = `${OWN_ID}run/`;
const RUNTIME = "__phase_lazy";
/** What is not code, what a plugin adds to other modules, and a worker's first file. */
const NEVER_LAZY =
  /\.(json|wasm|css|less|sass|scss|styl|pcss)($|\?|\.phase-)|^\0|^\/@|\/vite\/dist\/client\/|[?&](worker_file|url|raw)\b/;

export const isFacade = (id: string): boolean => /\.phase-facade-[\w-]+\.m?js/.test(id);

/** Without what Vite adds on the way to the browser. */
function plainURL(url: string): string {
  const [path = "", query = ""] = url
    .replace(/^\/@id\//, "")
    .replace("__x00__", "\0")
    .split("?");
  return [path, ...query.split("&").filter((part) => !/^(import|t=\d+|v=\w+|)$/.test(part))].join("&");
}

export class LazyModules {
  readonly #marked = new Set<string>();
  /** Those that have been served as they are, or whose importer has. */
  readonly #takenForEager = new Set<string>();
  readonly #isRunner: boolean;
  readonly #base: string;

  /** @param entries The files that a page loads itself. No importer would run them, so they are never lazy. */
  constructor(
    private readonly environment: DevEnvironment,
    private readonly entries: Set<string>,
  ) {
    this.#isRunner = environment.config.dev.moduleRunnerTransform;
    this.#base = this.#isRunner ? "/" : environment.config.base;
  }

  mark(id: string): void {
    if (this.#marked.has(id) || this.entries.has(id)) return;
    this.#marked.add(id);
    const { moduleGraph, hot } = this.environment;
    const served = this.#takenForEager.delete(id) && moduleGraph.getModuleById(id);
    if (!served) return;
    for (const module of [served, ...served.importers]) moduleGraph.invalidateModule(module);
    if (!this.#isRunner) hot.send({ type: "full-reload" });
  }

  /** Browsers keep pre-bundled dependencies for good, so those are always lazy. */
  #isLazy(id: string): boolean {
    if (NEVER_LAZY.test(id) || this.entries.has(id)) return false;
    if (isFacade(id) || this.#marked.has(id) || this.environment.depsOptimizer?.isOptimizedDepFile(id)) return true;
    this.#takenForEager.add(id);
    return false;
  }

  /** The id of what an import names, now that Vite has made it a URL. */
  #idOf(importer: string, specifier: string): string | undefined {
    const url = specifier.slice(specifier.startsWith(this.#base) ? this.#base.length - 1 : 0);
    const imported = [...(this.environment.moduleGraph.getModuleById(importer)?.importedModules ?? [])];
    const found = imported.find((module) => plainURL(module.url) === plainURL(url));
    return found?.id ?? undefined;
  }

  #urlOf(id: string): string {
    return `${this.#base}@id/${id.replace("\0", "__x00__")}`;
  }

  transform(context: Context, code: string, id: string): Rolldown.TransformResult {
    if (id.startsWith(RUNNER)) return this.#runnerText(id);
    if (/[?&]type=classic\b/.test(id) || id.includes("/vite/dist/client/")) return null;
    const program = this.#isLazy(id) ? context.parse(code) : undefined;
    const isLazy = program !== undefined && canWrap(program);
    const text = new MagicString(code);
    const runtime = quote(this.#urlOf(`${OWN_ID}v2/vite`));
    const needs: string[] = [];
    const extraImports: string[] = [];
    let hasCalls = false;

    for (const entry of lex(code)?.[0] ?? []) {
      if (entry.type === "import-meta") continue;
      const target = entry.specifier === undefined ? undefined : this.#idOf(id, entry.specifier);
      if (entry.type === "dynamic") {
        if (target !== undefined && !this.#isLazy(target)) continue;
        hasCalls = true;
        // The runner's namespace tells which module it is. In a browser it takes the specifier.
        // One that is written out stays so, for Vite to renew after an edit.
        const written = entry.specifier === undefined ? "" : `, ${quote(entry.specifier)}`;
        if (!this.#isRunner && !written) text.appendRight(entry.start, `${RUNTIME}.note(`).appendLeft(entry.end, ")");
        const run = this.#isRunner ? "runImported" : `runNoted(import.meta.url${written})`;
        text.appendLeft(entry.importEnd, `.then(${RUNTIME}.${run})`);
        continue;
      }
      if (target === undefined || target === id || isFacade(target) || NEVER_LAZY.test(target)) continue;
      if (isLazy) this.mark(target);
      if (!this.#isLazy(target)) continue;

      const specifier = quote(entry.specifier);
      if (!isLazy) text.appendLeft(entry.importEnd, `;import ${quote(this.#runnerFor(entry.specifier))}`);
      if (this.#isRunner) extraImports.push(`import * as __phase_${needs.length} from ${specifier};`);
      needs.push(this.#isRunner ? `__phase_${needs.length}` : specifier);
    }
    if (!isLazy && !hasCalls && needs.length === 0) return text.hasChanged() ? this.#result(text) : null;

    const start = /^#!.*\n/.exec(code)?.[0].length ?? 0;
    // After an edit, the module that runs an import is still the one that has run.
    const runAll = isLazy ? "" : this.#runAll(RUNTIME, needs);
    if (isLazy) {
      const declarations = wrapStatements(text, program);
      const definition = `${ownKey(this.#isRunner)}, () => [${needs.join(", ")}], ${STEPS}`;
      const define = this.#isRunner
        ? `defineInRunner(${definition}, ${!isFacade(id)})`
        : `define(${definition}, ${this.environment.moduleGraph.getModuleById(id)?.isSelfAccepting ? "import.meta.hot" : "undefined"})`;
      text.append(`\n;${declarations} ${RUNTIME}.${define};`);
    }
    text.append(`\n${extraImports.join(" ")}`);
    text.prependLeft(start, `import * as ${RUNTIME} from ${runtime};${runAll}`);
    return this.#result(text);
  }

  #runAll(runtime: string, needs: string[]): string {
    const list = `[${needs.join(", ")}]`;
    return this.#isRunner ? `${list}.forEach(${runtime}.runImported);` : `${runtime}.runAll(import.meta.url, ${list});`;
  }

  /** Imported just after a lazy module, this runs it. The URL in it is final, so Vite's analysis must not see it. */
  #runnerText(id: string): string {
    const specifier = quote(Buffer.from(id.slice(RUNNER.length).replace(/\?.*/, ""), "base64url").toString());
    // A browser would take a URL from before an edit for another module.
    const target = this.#isRunner ? `import * as target from ${specifier};` : `const target = ${specifier};`;
    return `import * as lazy from ${quote(this.#urlOf(`${OWN_ID}v2/vite`))}; ${target} ${this.#runAll("lazy", ["target"])}`;
  }

  #runnerFor(specifier: string): string {
    return this.#urlOf(RUNNER + Buffer.from(specifier).toString("base64url"));
  }

  #result(text: MagicString): Rolldown.TransformResult {
    return { code: text.toString(), map: text.generateMap({ hires: "boundary" }) as Rolldown.SourceMapInput };
  }
}
