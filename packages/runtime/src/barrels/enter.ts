// Runs what an ES module barrel does for every importer: its ordinary imports, and its own code.
import { runBridge, whyNoBridge } from "../hosts/node/bridge.js";
import { pathOf, readWatched } from "../hosts/node/builtins.js";
import { allowingCycles } from "../hosts/node/cycles.js";
import { deferFile } from "../hosts/node/files.js";
import { skipsHooks } from "../hosts/node/hooks.js";
import { locate, resolverFor, type Resolver } from "../hosts/node/resolve.js";
import { labelOf } from "../import-call/attributes.js";
import type { Target } from "../platform/platform.js";
import { COMPILED_TEXT, type CompileText } from "../shared/compiler.js";
import { shared } from "../shared/registry.js";
import { getOrCreate, type Exports } from "../shared/values.js";
import { readBarrel, type BarrelText } from "./read.js";

export interface EnteredBarrel extends BarrelText {
  locate(specifier: string): Target;
  /** The exports of its own code. */
  own(): Exports | undefined;
}

interface Evaluation {
  exports?: Exports;
  failure?: { error: unknown };
}

interface OwnCode {
  /** By the barrel's URL. */
  evaluations: Map<string, Evaluation>;
  /** The barrels whose copies are loading, innermost last. */
  copying: string[];
}

const ownCodeState = (): OwnCode => shared("barrels", globalThis, () => ({ evaluations: new Map(), copying: [] }));

function recordFailure(evaluation: Evaluation, action: () => void): void {
  try {
    action();
  } catch (error) {
    evaluation.failure = { error };
  }
}

/** Runs a barrel's own code, unless its copy or its original has. Gives the exports. */
export function ownCode(meta: ImportMeta, code: (publish: (exports: Exports) => void) => void): Exports | undefined {
  const { evaluations, copying } = ownCodeState();
  const original = copying.at(-1);
  if (original && meta.url.startsWith(`${original}.import-`))
    Object.assign(meta, { url: original, filename: pathOf(original) });
  const isFirst = !evaluations.has(meta.url);
  const evaluation = getOrCreate(evaluations, meta.url, (): Evaluation => ({}));
  if (isFirst) recordFailure(evaluation, () => code((exports) => (evaluation.exports = exports)));
  if (evaluation.failure) throw evaluation.failure.error;
  return evaluation.exports;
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

/** A module's text, unless a hook may serve other text: instrumentation, for one, adds a query to the URL. */
function textAt({ url, isGuess }: Target): string | undefined {
  if (isGuess || !/^file:[^?#]*\.m?[jt]s$/.test(url) || whyNoBridge() || skipsHooks()) return undefined;
  try {
    const text = readWatched(url).toString();
    const compile = Reflect.get(globalThis, COMPILED_TEXT) as CompileText | undefined;
    return compile?.(pathOf(url), text) ?? text;
  } catch {
    // The host will say what is wrong.
    return undefined;
  }
}

const entered = /* @__PURE__ */ new Map<string, Evaluation & { barrel?: EnteredBarrel }>();

/** Undefined if the module is no barrel as it is now, and so must be loaded whole. */
export function enter(target: Target): EnteredBarrel | undefined {
  const { url } = target;
  let state = entered.get(url);
  if (!state) {
    const text = textAt(target);
    const found = text === undefined ? undefined : readBarrel(text);
    let resolver: Resolver | undefined;
    const barrel = found && {
      ...found,
      locate: (specifier: string) => locate((resolver ??= resolverFor(url)), specifier, labelOf(specifier, url)),
      own: () => ownCodeState().evaluations.get(url)?.exports,
    };
    entered.set(url, (state = { barrel }));
    recordFailure(state, () => {
      if (barrel?.ownText) runCopy(url, barrel.ownText);
      else
        for (const specifier of barrel?.ordinary ?? [])
          deferFile((barrel as EnteredBarrel).locate(specifier)).evaluate(true);
    });
  }
  if (state.failure) throw state.failure.error;
  return state.barrel;
}
