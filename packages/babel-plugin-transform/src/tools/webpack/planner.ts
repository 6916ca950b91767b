// What lies under a deferred import is known only once the bundler has built it. So each wait module starts plain,
// and when all modules are built, those that must hold something else are built again.
import { dirname, join } from "node:path";
import type { Compilation, Compiler, Module, NormalModule } from "webpack";
import { quote, relativeSpecifier } from "../../specifiers.js";
import { CodeCache, codeOf, type PlannedModule } from "./built-modules.js";
import { CompilationGraph, type ImportGroup } from "./compilation-graph.js";
import { cyclesModuleText, groupsInCycles, writeCyclesModule } from "./cycles-module.js";
import type { Loader } from "./loader.js";
import { LOADER_FILE } from "../../babel/outputs/webpack/own-packages.js";
import { hexHash, targetListIn } from "../../babel/outputs/webpack/request.js";
import { readTargetList } from "../../babel/outputs/webpack/target-list.js";
import { canRebuild, isRspack, showsGraph, upgradeMessage } from "./versions.js";
import { plainWaitModule } from "./target-table.js";
import { WaitModuleWriter } from "./wait-module.js";

const TAP_NAME = "phase-imports";
const SIGNATURE = "// phase-imports plan ";

interface Plans {
  /** The wait modules that have been built again, by identifier. */
  rebuilt: Map<string, PlannedModule>;
  isFinal?: boolean;
}

const codeCaches = new WeakMap<Compiler, CodeCache>();
const plansByCompilation = new WeakMap<Compilation, Plans>();

/** Another loader may have added to the module's code, so it is known by a comment. */
const signatureOf = ({ code }: PlannedModule): string => `${SIGNATURE}${hexHash(code)}`;

function isBuiltAs(module: Module, planned: PlannedModule): boolean {
  return planned.code ? codeOf(module).includes(signatureOf(planned)) : !codeOf(module).includes(SIGNATURE);
}

function rebuild(compilation: Compilation, module: Module): Promise<void> {
  return new Promise((resolve, reject) =>
    compilation.rebuildModule(module, (error) => (error ? reject(error) : resolve())),
  );
}

function webpackError({ compiler }: Compilation, message: string): Compilation["errors"][number] {
  return Object.assign(new compiler.webpack.WebpackError(message), { hideStack: true });
}

/** In output of format 3. */
function commentIsMissing({ importer }: ImportGroup): string {
  return (
    `The deferred imports in ${importer.path} cannot work: a loader that ran after Babel has removed the comments ` +
    "that they need. Compile that file again with this version of the plugin, after clearing any Babel cache."
  );
}

async function planAll(compilation: Compilation, codes: CodeCache): Promise<void> {
  const plans = plansByCompilation.get(compilation);
  if (!plans || plans.isFinal) return;
  codes.expire();
  const graph = new CompilationGraph(compilation, codes);
  const order = ({ importer }: ImportGroup): number => importer.component?.order ?? 0;
  const groups = graph.groups.toSorted((left, right) => order(left) - order(right));
  const inCycles = groupsInCycles(graph);
  const reachedEarly = new Set([...inCycles.values()].flat().map(({ wait }) => wait));
  const waits = new Map(
    groups.map((group) => [group.wait, new WaitModuleWriter(graph, group).write(reachedEarly.has(group.wait))]),
  );
  for (const [module, reached] of inCycles) waits.set(module, writeCyclesModule(module, reached));

  const stale = (canRebuild(compilation.compiler) ? [...waits] : []).filter(
    ([module, wait]) => plans.rebuilt.get(module.identifier())?.code !== wait.code && !isBuiltAs(module, wait),
  );
  for (const [module, wait] of stale) plans.rebuilt.set(module.identifier(), wait);
  await Promise.all(stale.map(([module]) => rebuild(compilation, module)));
  // What a proxy stands for has only now been built.
  if (stale.length > 0 && groups.some(({ edges }) => edges.some(({ isProxied }) => isProxied)))
    return await planAll(compilation, codes);

  plans.isFinal = true;
  for (const message of new Set([...waits.values()].flatMap(({ warnings }) => warnings)))
    compilation.warnings.push(webpackError(compilation, message));
  const errors = [...waits.values()].flatMap(({ errors = [] }) => errors);
  for (const message of new Set([...errors, ...groups.filter(({ declared }) => !declared).map(commentIsMissing)]))
    compilation.errors.push(webpackError(compilation, message));
}

async function plansOf(loader: Loader): Promise<Plans> {
  const compilation = loader._compilation as Compilation;
  const { compiler } = compilation;
  if (!showsGraph(compiler)) throw new Error(upgradeMessage(compiler, "A deferred import"));
  let plans = plansByCompilation.get(compilation);
  if (plans) return plans;
  plansByCompilation.set(compilation, (plans = { rebuilt: new Map() }));

  const codes = codeCaches.get(compiler) ?? new CodeCache();
  // After other plugins have added their entries there, as Next.js does.
  if (!codeCaches.has(compiler))
    compiler.hooks.finishMake.tapPromise({ name: TAP_NAME, stage: 1e6 }, (each) => planAll(each, codes));
  codeCaches.set(compiler, codes);
  // rspack looks for new taps only when it calls some hook, which this makes it do.
  if (isRspack(compiler))
    await loader.importModule(relativeSpecifier(loader.context, join(LOADER_FILE, "../../package.json")));
  // If an entry that a plugin adds in finishMake has the first deferred import, the tap above comes too late.
  else compilation.hooks.finishModules.tapPromise({ name: TAP_NAME, stage: -100 }, () => planAll(compilation, codes));
  return plans;
}

/** With a cache, no wait module may need building. So each depends on this one, which is never cached nor bundled. */
export async function triggerModule(loader: Loader): Promise<string> {
  loader.cacheable(false);
  await plansOf(loader);
  return "";
}

/** @param plain The text, unless the plan has another. */
async function plannedText(loader: Loader, plain: () => string): Promise<string> {
  const module = loader._module as Module;
  const planned = (await plansOf(loader)).rebuilt.get(module.identifier());
  if (!planned?.code) return plain();
  // Under `sideEffects: false`, the bundler would put off its new imports until someone asks for an export again.
  Reflect.set(module, "factoryMeta", { ...module.factoryMeta, sideEffectFree: false });
  for (const file of planned.files) loader.addDependency(file);
  return `${signatureOf(planned)}\n${planned.code}`;
}

export async function waitModule(loader: Loader): Promise<string> {
  const list = targetListIn((loader._module as NormalModule).rawRequest);
  const text = await plannedText(loader, () =>
    list ? plainWaitModule(loader, readTargetList(list)) : "export default undefined;",
  );
  if (!loader._compiler?.options.cache && !loader._compiler?.watchMode) return text;
  const path = relativeSpecifier(dirname(loader.resourcePath), LOADER_FILE);
  return `${text}\nrequire.resolveWeak(${quote(`${path}!${path}`)});`;
}

export function cyclesModule(loader: Loader): Promise<string> {
  return plannedText(loader, () => cyclesModuleText(loader.query as string));
}
