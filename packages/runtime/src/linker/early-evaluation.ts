import { warn } from "../shared/warn.js";
import { getImportedModule, type Module, type Request } from "./module.js";
import { reachedFrom } from "../shared/graph.js";

/** Whether evaluating it can be observed. */
export function hasEffects({ type, kind }: Pick<Request, "type" | "kind">): boolean {
  return type !== "json" && kind !== "json" && kind !== "builtin";
}

function reach(roots: Iterable<Module>, follows: (request: Request) => boolean): Set<Module> {
  // The modules that have run were looked at then, or were needed anyway.
  return reachedFrom(roots, ({ status, requests }) =>
    status === "linked" ? requests.filter(follows).map(getImportedModule) : [],
  );
}

/** Warns of uncompiled modules that the host has run, though only deferred code imports them. */
export function warnOfEarlyEvaluation(root: Module, isDeferred: boolean): void {
  if (!root.linker.hasLoadedHostModules) return;
  const all = reach([root], ({ phase }) => phase !== "source");
  // An async module's dependencies run at start-up by the proposal too.
  const started = [...all].filter((module) => module.hasTLA || (module === root && !isDeferred));
  const needed = reach(started, ({ phase }) => phase === undefined);

  const evaluatedAtLoad: string[] = [];
  for (const module of all) {
    for (const request of needed.has(module) || module.status !== "linked" ? [] : module.requests) {
      const { target } = request;
      if (request.phase !== undefined || !target?.ranAtLoad || needed.has(target) || !hasEffects(request)) continue;
      target.ranAtLoad = false;
      evaluatedAtLoad.push(`"${request.specifier}" in ${module.name}`);
    }
  }
  if (evaluatedAtLoad.length === 0) return;
  warn(
    `Under a deferred import, ${evaluatedAtLoad.join(", ")} was evaluated at load: the host runs an uncompiled module as it ` +
      "loads it. Have Babel compile it too, or load it with import().",
  );
}
