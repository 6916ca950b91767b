// Which of an environment's modules are lazy: those under a deferred import. Until there is one, nothing is changed.
import { isAbsolute } from "node:path";
import type { DevEnvironment, EnvironmentModuleGraph, Rolldown } from "vite";
import type { OptionMatcher } from "../../plan/option-patterns.js";
import { importsAhead, ModuleGraph } from "../../scan/module-graph.js";
import type { GraphNode, Resolution } from "../../scan/nodes.js";
import { ResolverCache } from "../bundlers/resolver-cache.js";
import { isInNodeModules, withoutQuery } from "../../specifiers.js";
import { isPreBundled, resolveUnbundled } from "./dependencies.js";
import { isFacade, isVitest, usesRunner, VIRTUAL_ID } from "./ids.js";
import type * as lazyText from "./lazy-text.js";

/** What is not code, a worker's first file, and the copy of a module that Vitest loads to mock it. */
const NEVER_LAZY =
  /\.(json|wasm|css|less|sass|scss|styl|pcss)($|\?|\.phase-)|\/vite\/dist\/client\/|[?&](worker_file|url|raw|html-proxy|_vitest_original|mock)\b/;

/** The configurations in which some environment defers. A server renders a page before the browser asks for its code. */
const deferring = new WeakSet<object>();

export class LazyModules {
  /** Vite may meet a module before the import that defers it. If this misses one, that costs a reload. */
  readonly #ahead = new ModuleGraph({ entersPackages: false, looksAhead: true });
  #answers = new ResolverCache(false);
  readonly #lazyIds = new Set<string>();
  /** The modules that were served as eager ones, each with the importers that rely on that. */
  readonly #takenForEager = new Map<string, Set<string>>();
  readonly #withdrawals: (() => void)[] = [];
  readonly warned = new Set<string>();
  #isActive: boolean;
  #hasServed = false;

  constructor(
    readonly environment: DevEnvironment,
    private readonly matches: OptionMatcher | undefined,
  ) {
    this.#isActive = matches !== undefined;
  }

  readonly #askVite = (specifier: string, importer: string): Promise<Resolution> =>
    resolveUnbundled(this.environment, specifier, importer);

  forget(path: string): void {
    this.#ahead.forget(path);
    this.#answers = new ResolverCache(false);
  }

  /** Invalidates modules that Vite has served. Not for server-side rendering, whose runner would run them twice. */
  #renew(reloads: boolean, invalidate: (graph: EnvironmentModuleGraph) => void): void {
    const isRunner = usesRunner(this.environment);
    if (!isRunner || isVitest()) invalidate(this.environment.moduleGraph);
    if (!isRunner && reloads) this.environment.hot.send({ type: "full-reload" });
  }

  /**
   * Whether Vitest may keep a module's text for a later process. Once anything is deferred, each text rests on what
   * this one has learned.
   *
   * @param withdraw Has Vitest ask again, and not take the text that it has kept.
   */
  allowsCaching(withdraw: () => void): boolean {
    if (!this.#isActive) this.#withdrawals.push(withdraw);
    return !this.#isActive;
  }

  #activate(): void {
    for (const withdraw of this.#withdrawals.splice(0)) withdraw();
    if (!this.#isActive && this.#hasServed) this.#renew(true, (graph) => graph.invalidateAll());
    this.#isActive = true;
    deferring.add(this.environment.getTopLevelConfig());
  }

  makeLazy(id: string): void {
    // Vite transforms ahead of the browser, so an importer may itself have been taken for eager too soon.
    const isReliedOn = [...(this.#takenForEager.get(id) ?? [])].some((importer) => !this.#lazyIds.has(importer));
    // The page runs that file of a package anyway, as it does a framework's own. That is not worth a reload.
    if (this.#lazyIds.has(id) || (isReliedOn && isInNodeModules(id) && !isVitest())) return;
    this.#lazyIds.add(id);
    const served = this.#takenForEager.delete(id) && this.environment.moduleGraph.getModuleById(id);
    if (!served) return;
    const stale = isReliedOn ? [served, ...served.importers] : [served];
    this.#renew(isReliedOn, (graph) => stale.forEach((each) => graph.invalidateModule(each)));
  }

  canBeLazy(id: string): boolean {
    // A plugin adds its virtual modules to others, which the look-ahead cannot see.
    return !NEVER_LAZY.test(id) && !VIRTUAL_ID.test(id);
  }

  isPreBundled(id: string): boolean {
    return !usesRunner(this.environment) && isPreBundled(this.environment, id);
  }

  isLazy(id: string, importer?: string): boolean {
    if (!this.canBeLazy(id)) return false;
    if (isFacade(id) || this.#lazyIds.has(id) || this.isPreBundled(id)) return true;
    const importers = this.#takenForEager.get(id) ?? new Set();
    this.#takenForEager.set(id, importer === undefined ? importers : importers.add(importer));
    return false;
  }

  /** Comes before the module is transformed, since Vite then starts on its imports. */
  async lookAheadFrom(id: string): Promise<void> {
    if (!isAbsolute(id)) return;
    const read = await this.#ahead.readAsync([withoutQuery(id)], (...request) =>
      this.#answers.resolve(...request, this.#askVite),
    );
    const under = new Set<GraphNode>();
    for (const { phase, isCall, specifier = "", target } of read.flatMap(importsAhead)) {
      const mayDefer = phase === "evaluation" ? !isCall && this.matches?.(specifier) : !specifier.endsWith(".wasm");
      if (mayDefer) this.#activate();
      if (mayDefer && target) under.add(target);
    }
    for (const node of under) {
      if (this.#lazyIds.has(node.path)) continue;
      this.makeLazy(node.path);
      for (const { isCall, target } of importsAhead(node)) if (target && !isCall) under.add(target);
    }
  }

  transform(context: Rolldown.PluginContext, code: string, id: string): Rolldown.TransformResult {
    if (/[?&]type=classic\b/.test(id) || id.includes("/vite/dist/client/")) return null;
    if (!this.#hasServed && deferring.has(this.environment.getTopLevelConfig())) this.#activate();
    if (isFacade(id) || /\.phase-(deferred|facade)-/.test(code)) this.#activate();
    // What other plugins serve first, such as Fast Refresh's runtime, imports nothing of the project's.
    this.#hasServed ||= isAbsolute(id) && !id.startsWith("/@");
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- A project with no phase syntax never needs it.
    return this.#isActive ? (require("./lazy-text.js") as typeof lazyText).serve(this, context, code, id) : null;
  }
}
