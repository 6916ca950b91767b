import type { Declared, OrdinaryImport } from "../../plan/defer-option.js";
import { quote } from "../../specifiers.js";
import type { DeferredText, DeferredUse } from "../../text/bundler.js";
import type { TextFile } from "../../text/text-file.js";
import type { Candidate, ModuleText } from "../bundlers/generate.js";
import type { Facade, ScannedImport } from "../bundlers/plugin-adapter.js";
import { mayExport } from "../../scan/module-exports.js";
import { ViteAdapter } from "./adapter.js";

const isLeftOut = ({ resolved }: ScannedImport): boolean => !!resolved && resolved.path === undefined;

/**
 * Rolldown defers what is in the bundle. This is for the rest: externals, sources, and calls with options. And if
 * any import follows one that has top-level await under it, Rolldown defers nothing, so each such gets a module.
 */
export class BuildAdapter extends ViteAdapter {
  readonly canRequire = true;

  /** Whether Rolldown can have the declaration as it is. */
  async defersNatively(specifier: string): Promise<boolean> {
    const scanned = await this.scanImport({ specifier }, false);
    return !isLeftOut(scanned) && !scanned.isAsync;
  }

  async defersCall(specifier: string): Promise<boolean> {
    return !isLeftOut(await this.scanImport({ specifier }, false));
  }

  async deferredImport(use: DeferredUse): Promise<DeferredText> {
    const { specifier, names, byOption, type } = use;
    const scanned = await this.scanImport(use, false);
    if (isLeftOut(scanned)) return this.fromGenerated(use, { canHoist: this.isForNode });
    // A deferred namespace has no `then`, and is another object than the ordinary one.
    const isOrdinary = byOption && !names?.every((name) => name !== "then" && !(name in {}));
    const deferred = isOrdinary ? this.request({ make: "facade", specifier }) : specifier;
    const property = isOrdinary ? "default" : undefined;
    if (!scanned.isAsync && type === undefined) return { specifier: deferred, isNative: true, property };
    return {
      specifier: this.request({ make: "facade", specifier: deferred, form: "deferred" }),
      property,
      canHoist: !scanned.isAsync,
    };
  }

  protected objection(_: TextFile, { bindings }: OrdinaryImport<Declared>, scanned: ScannedImport): string | undefined {
    const { target } = scanned;
    // A framework's adapter may bundle the output again, and has to see the import.
    if (isLeftOut(scanned)) return "it is an external";
    const missing = bindings.find(({ name }) => target && name !== null && !mayExport(target, name));
    return missing && `it seems to have no export named ${missing.name}, which the bundler must report`;
  }

  protected handle(text: ModuleText, { specifier }: ScannedImport): string {
    return `phase.adopt(${text.import(this.request({ make: "facade", specifier, form: "deferred" }), "default")})`;
  }

  protected facade(text: ModuleText, { specifier, form }: Facade): string {
    // In parentheses, it is a constant and not a re-export, which Rolldown would see through.
    return `(${text.import(specifier, form ? "defer * as" : "* as")})`;
  }

  override importDeferred(candidate: Candidate): string {
    const { specifier, resolved } = candidate;
    if (!resolved?.path) return super.importDeferred(candidate);
    return `import.defer(${quote(specifier)}).then((namespace) => ({ default: phase.adopt(namespace) }))`;
  }

  /** A chunk of this same build, which costs nothing if the module is in one already. */
  worker(_text: ModuleText, specifier: string, path: string): string {
    const { environment } = this.context;
    const isOneFile = [environment.config.build.rolldownOptions.output ?? []]
      .flat()
      .some((each) => each.codeSplitting === false);
    if (isOneFile || !this.makesOnlyModules || environment.getTopLevelConfig().isWorker)
      return this.noWorker(specifier, "this build makes one file. Use new Worker(new URL(…, import.meta.url))");
    const chunk = this.context.emitFile({ type: "chunk", id: path, preserveSignature: "allow-extension" });
    this.state.workers.add(chunk);
    return `(Worker, options) => new Worker(new URL(import.meta.ROLLUP_FILE_URL_${chunk}), { ...options, type: "module" })`;
  }
}
