import { factsOf } from "../../graph/module-facts.js";
import type { BundlerOutput } from "../emitter.js";
import type { Generated } from "../generated.js";
import { canNarrowTo, exportsView } from "../facade.js";
import type { Candidate, ModuleText } from "../generate.js";
import { planAll, type Planned } from "../plan.js";
import { quote } from "../quote.js";
import { ViteRun } from "./run.js";

export type DefersNatively = Required<BundlerOutput>["defersNatively"];

/**
 * Rolldown defers what is in the bundle. This is for the rest: externals, sources, and calls with options. And if
 * any import follows one that has top-level await under it, Rolldown defers nothing, so each such gets a module.
 */
export class BuildRun extends ViteRun {
  /** Gives the test of whether Rolldown can have a deferred import of one of these as it is. */
  async nativeAmong(specifiers: string[]): Promise<DefersNatively> {
    const all = await planAll(
      this,
      specifiers.map((specifier) => ({ specifier })),
      false,
    );
    for (const warning of all.flatMap(({ warnings }) => warnings)) this.warn(warning);
    return (specifier, form) => {
      const { resolved, early = [] } = all.find((planned) => planned.specifier === specifier) ?? {};
      return (!resolved || resolved.path !== undefined) && (form === "call" || early.length === 0);
    };
  }

  #facadeOf(text: ModuleText, { specifier, names, resolved, byOption }: Planned): string {
    const isNarrow =
      names && resolved?.path && factsOf(resolved.path)?.hasModuleSyntax && canNarrowTo(names, resolved.path);
    if (!isNarrow && !byOption)
      return `phase.adopt(${text.import(this.request({ make: "facade", specifier }), "default")})`;
    // Rolldown checks on each read of a deferred namespace. So what is deferred is a module of plain getters.
    const getters = this.request({ make: "facade", specifier, names: isNarrow ? names : undefined, byOption });
    const load = text.import(this.request({ make: "facade", specifier: getters, marked: true }), "default");
    return `phase.adoptExports(${load})`;
  }

  /** Async modules must start where the import stands, which is after the handles are made. */
  protected prepare(text: ModuleText, planned: Planned, index: number, handles: string | undefined): void {
    if (handles === undefined || planned.early.length === 0) return;
    text.lines.push(`${text.import(handles, "* as")}.late[${index}] = ${this.#facadeOf(text, planned)};`);
  }

  protected handle(text: ModuleText, planned: Planned, index: number, isApart: boolean): string {
    return isApart && planned.early.length > 0
      ? `phase.resolveLater(() => late[${index}])`
      : this.#facadeOf(text, planned);
  }

  override async generate(generated: Generated): Promise<string> {
    if (generated.make !== "facade") return `${await super.generate(generated)}\nexport const late = [];`;
    const { specifier, names, marked, byOption } = generated;
    // Not the namespace itself, which would bring Rolldown's Proxy.
    const exports = marked ? "() => target.default" : exportsView(names);
    return `import ${names || byOption ? "" : "defer "}* as target from ${quote(specifier)};\nexport default ${exports};`;
  }

  override importDeferred(candidate: Candidate): string {
    const { specifier, resolved } = candidate;
    if (!resolved?.path) return super.importDeferred(candidate);
    return `import.defer(${quote(specifier)}).then((namespace) => ({ default: phase.adopt(namespace) }))`;
  }

  /** A chunk of this same build, which costs nothing if the module is in one already. */
  worker(_text: ModuleText, specifier: string, path: string): string {
    const { lib, rolldownOptions } = this.context.environment.config.build;
    const isOneFile = [rolldownOptions.output ?? []]
      .flat()
      .some(({ codeSplitting, format }) => codeSplitting === false || format === "iife" || format === "umd");
    if (
      isOneFile ||
      (lib && !lib.formats?.every((format) => format === "es")) ||
      this.context.environment.getTopLevelConfig().isWorker
    )
      return this.noWorker(specifier, "this build makes one file. Use new Worker(new URL(…, import.meta.url))");
    const chunk = this.context.emitFile({ type: "chunk", id: path, preserveSignature: "allow-extension" });
    this.build.workers.add(chunk);
    return `(Worker, options) => new Worker(new URL(import.meta.ROLLUP_FILE_URL_${chunk}), { ...options, type: "module" })`;
  }
}
