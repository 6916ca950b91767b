// What each module cost. Node does not report that, so the time between two events goes to the second one's module.
import { getOrCreate } from "../shared/values.js";
import { GlobalWatcher } from "./effects.js";

export interface Import {
  specifier: string;
  target: TracedModule;
  /** It is a declaration, or a `require` made while the importer was loading. */
  isStatic: boolean;
}

export interface TracedModule {
  url: string;
  /** To find, read, compile and run it, in milliseconds, without what it imports. */
  time: number;
  imports: Import[];
  /** The module whose import loaded it. */
  parent?: TracedModule;
  /** The deferred import under whose first use it was loaded. */
  loadedBy?: DeferredUse;
  /** An ES module's text as Node got it, which another hook may have made. */
  text?: string;
  /** The specifiers of an ES module's declarations, and whether each binds a name. */
  declared?: Map<string, boolean>;
  /** A deferred import only resolves its target. */
  isLoaded?: boolean;
  hasRun: boolean;
  /** What it changed that is global. */
  changed: string[];
}

export interface DeferredUse {
  importer: string;
  specifier: string;
  namespace?: () => object | undefined;
  first?: { site: NodeJS.CallSite | undefined; start: number; time: number; modules: number };
}

export class Timeline {
  readonly modules = new Map<string, TracedModule>();
  readonly deferred: DeferredUse[] = [];
  entry: TracedModule | undefined;
  /** The first uses that are being evaluated, outermost first. */
  readonly using: DeferredUse[] = [];
  /** The report loads the compiler, which is no part of the program. */
  isOver = false;
  #globals?: GlobalWatcher;
  #last = performance.now();

  moduleAt(url: string, parent?: TracedModule): TracedModule {
    return getOrCreate(this.modules, url, () => ({ url, time: 0, imports: [], parent, hasRun: false, changed: [] }));
  }

  recordImport(importer: TracedModule, specifier: string, target: TracedModule): void {
    const isOwnTurn = this.using.at(-1) === importer.loadedBy;
    const isStatic = isOwnTurn && (importer.declared?.has(specifier) ?? !importer.hasRun);
    if (!importer.imports.some((each) => each.specifier === specifier))
      importer.imports.push({ specifier, target, isStatic });
  }

  recordLoaded(module: TracedModule): void {
    if (module.isLoaded) return;
    module.isLoaded = true;
    module.loadedBy = this.using.at(-1);
    for (const { first } of this.using) if (first) first.modules++;
  }

  /** Without a module, the time was the program's own, or the trace's. */
  attributeTime(module?: TracedModule): void {
    const now = performance.now();
    if (module && !module.hasRun) module.time += now - this.#last;
    this.#last = now;
  }

  /** Records the changes to globals since the last call as that module's, if it is still loading. */
  attributeChanges(module: TracedModule | undefined): void {
    if (this.isOver) return;
    const changes = (this.#globals ??= new GlobalWatcher()).changes();
    if (module && !module.hasRun) module.changed = [...new Set([...module.changed, ...changes])];
    this.attributeTime();
  }

  finish(module: TracedModule | undefined): void {
    this.attributeTime(module);
    this.attributeChanges(module);
    if (module) module.hasRun = true;
  }
}
