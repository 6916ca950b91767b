// Runs what an ES module barrel does for every importer: its ordinary imports, and its own code.
import { runBridge, whyNoBridge } from "../hosts/node/bridge.js";
import { fs, pathOf, reportToWatch } from "../hosts/node/builtins.js";
import { allowingCycles } from "../hosts/node/cycles.js";
import { deferFile } from "../hosts/node/files.js";
import { skipsHooks } from "../hosts/node/hooks.js";
import { locate, resolverFor, type Resolver } from "../hosts/node/resolve.js";
import { labelOf } from "../import-call/attributes.js";
import type { Target } from "../platform/platform.js";
import { BARREL_AT, type BarrelAt } from "../shared/compiler.js";
import { shared } from "../shared/registry.js";
import { getOrCreate, unlessThrows, type Exports } from "../shared/values.js";
import { readBarrel, type BarrelText } from "./read.js";

export interface EnteredBarrel extends BarrelText {
  locate(specifier: string): Target;
  /** The exports of its own code. */
  ownExports(): Exports | undefined;
}

interface Evaluation {
  exports?: Exports;
  barrel?: EnteredBarrel;
  failure?: { error: unknown };
}

interface OwnCode {
  /** By the barrel's URL. */
  evaluations: Map<string, Evaluation>;
  /** The barrels whose copies are loading, innermost last. */
  copying: string[];
}

const ownCodeState = (): OwnCode => shared("barrels", globalThis, () => ({ evaluations: new Map(), copying: [] }));

/** Acts only the first time for that URL, and throws the same error each time. A cycle gets what there is so far. */
function once(evaluations: Map<string, Evaluation>, url: string, action: (evaluation: Evaluation) => void): Evaluation {
  const isFirst = !evaluations.has(url);
  const evaluation = getOrCreate(evaluations, url, (): Evaluation => ({}));
  try {
    if (isFirst) action(evaluation);
  } catch (error) {
    evaluation.failure = { error };
  }
  if (evaluation.failure) throw evaluation.failure.error;
  return evaluation;
}

/** Runs a barrel's own code, unless its copy or its original has. Gives the exports. */
export function ownCode(meta: ImportMeta, code: (publish: (exports: Exports) => void) => void): Exports | undefined {
  const { evaluations, copying } = ownCodeState();
  const original = copying.at(-1);
  if (original && meta.url.startsWith(`${original}.import-`))
    Object.assign(meta, { url: original, filename: pathOf(original) });
  return once(evaluations, meta.url, (evaluation) => code((exports) => (evaluation.exports = exports))).exports;
}

function runCopy(url: string, text: string): void {
  const { evaluations, copying } = ownCodeState();
  const earlier = evaluations.get(url);
  if (earlier?.failure) throw earlier.failure.error;
  if (earlier) return;
  copying.push(url);
  try {
    allowingCycles(() => runBridge(`${text}\n//# sourceURL=${url}`, url));
  } finally {
    copying.pop();
  }
}

/** Undefined where a hook may serve other text: instrumentation, for one, adds a query to the URL. */
function barrelAt({ url, isGuess }: Target): BarrelText | undefined {
  if (isGuess || !/^file:[^?#]*\.m?[jt]s$/.test(url) || whyNoBridge() || skipsHooks()) return undefined;
  const compiled = Reflect.get(globalThis, BARREL_AT) as BarrelAt | undefined;
  // The host will say what is wrong.
  return unlessThrows(() => {
    reportToWatch(url);
    const table = compiled?.(url);
    return compiled
      ? table && { ...table, named: new Map(table.named) }
      : readBarrel(fs().readFileSync(pathOf(url), "utf8"));
  });
}

const entered = /* @__PURE__ */ new Map<string, Evaluation>();

/** Undefined if the module is no barrel as it is now, and so must be loaded whole. */
export function enter(target: Target): EnteredBarrel | undefined {
  const { url } = target;
  return once(entered, url, (evaluation) => {
    const found = barrelAt(target);
    if (!found) return;
    let resolver: Resolver | undefined;
    const barrel: EnteredBarrel = (evaluation.barrel = {
      ...found,
      locate: (specifier: string) => locate((resolver ??= resolverFor(url)), specifier, labelOf(specifier, url)),
      ownExports: () => (found.own ? run(found.own) : ownCodeState().evaluations.get(url)?.exports),
    });
    const run = (specifier: string): Exports => deferFile(barrel.locate(specifier)).evaluate(true);
    if (barrel.ownText) runCopy(url, barrel.ownText);
    else (barrel.own ? [barrel.own] : barrel.ordinary).forEach(run);
  }).barrel;
}
