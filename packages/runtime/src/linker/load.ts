import { registry } from "../shared/registry.js";
import { compiledModuleOf, loadImportedModule } from "./load-module.js";
import { loadSource } from "./load-source.js";
import { locationOf } from "./locate.js";
import type { Module } from "./module.js";
import { wait, type Steps } from "./recursion.js";

/**
 * https://tc39.es/ecma262/#sec-LoadRequestedModules
 *
 * One request at a time and depth first, since a host may evaluate an uncompiled module as it loads it.
 */
export function* loadRequestedModules(root: Module): Steps<void> {
  // Without any, a static import needs no resolving.
  const hasCreatedSources = registry(root.linker.realm).created.size > 0;
  const seen = new Set([root]);
  const path = root.status === "unlinked" ? [{ module: root, next: 0 }] : [];
  for (let step; (step = path[path.length - 1]);) {
    const { module } = step;
    const request = module.requests[step.next++];
    if (!request) {
      if (module.prepared) yield* wait(module.prepared);
      path.pop();
    } else if (request.phase === "source") {
      request.source ??= yield* loadSource(module, request);
    } else {
      if (!hasCreatedSources && request.module)
        request.target ??= compiledModuleOf(module.linker, request.module) ?? undefined;
      const target = (request.target ??= yield* loadImportedModule(module, request));
      if (target.host?.preload && module.starExports.includes(request)) {
        // Linking needs its names, which the host gives only once it has run.
        yield* wait(target.host.preload());
        target.ranAtLoad = module.linker.hasLoadedHostModules = true;
      }
      if (target.status !== "unlinked" || seen.has(target)) continue;
      seen.add(target);
      if (hasCreatedSources) target.meta ??= locationOf(module, request);
      path.push({ module: target, next: 0 });
    }
  }
}
