// An import that goes past an ES module barrel. The barrel is read as it is now, so a path is only a hint.
import { DeferredImport } from "../defer/deferred-module.js";
import { isEager } from "../defer/eager.js";
import { missingExport } from "../defer/ordinary-import.js";
import { showCallers } from "../defer/stack.js";
import { deferFile } from "../hosts/node/files.js";
import { watchFirstUse } from "../hosts/node/first-use.js";
import { createHandle, findTarget } from "../hosts/node/phase-imports.js";
import type { Resolver } from "../hosts/node/resolve.js";
import { labelOf } from "../import-call/attributes.js";
import type { Target } from "../platform/platform.js";
import type { OptionImport, ReexportPath } from "../shared/compiler.js";
import type { Exports } from "../shared/values.js";
import { enter } from "./enter.js";

type ExportSlot = [holder: Exports, key: string];

function follow(target: Target, name: string, [star, ...rest]: number[], asOrdinary?: boolean): ExportSlot | undefined {
  const barrel = star === undefined ? undefined : enter(target);
  if (barrel) {
    const reexport = barrel.named.get(name);
    if (reexport?.imported === null)
      return [{ namespace: deferFile(barrel.locate(reexport.specifier)).evaluate(true) }, "namespace"];
    if (reexport) return follow(barrel.locate(reexport.specifier), reexport.imported, rest, asOrdinary);
    const own = barrel.ownExports();
    if (own && Reflect.ownKeys(own).includes(name)) return [own, name];
    const specifier = name === "default" ? undefined : barrel.stars[star as number];
    const found = specifier && follow(barrel.locate(specifier), name, rest, asOrdinary);
    if (found) return found;
  }
  const exports = deferFile(target).evaluate(asOrdinary);
  return name in exports ? [exports, name] : undefined;
}

export function handlePastBarrel(
  meta: Resolver,
  specifier: string,
  reexportPaths: ReexportPath[],
  options: OptionImport & { installed?: string } = {},
): DeferredImport {
  const { takes: eagerNames, names = [], installed } = options;
  const whole = createHandle(meta, specifier, { installed });
  let view: Exports | undefined;

  function createView(asOrdinary?: boolean): Exports {
    const target = findTarget(meta, specifier, labelOf(specifier, meta.url));
    if (isEager() || !enter(target)) return whole.evaluate(asOrdinary);
    // A function may reach other exports through `this`.
    const made = Object.create(
      new Proxy({}, { get: (_, key) => (typeof key === "string" ? whole.evaluate(true)[key] : undefined) }),
    ) as Exports;
    for (const [name, ...stars] of reexportPaths) {
      const bind = (): ExportSlot => {
        const binding = follow(target, name, stars, asOrdinary);
        if (!binding && names.includes(name)) throw missingExport(specifier, name);
        const [holder, key] = binding ?? [{}, ""];
        Object.defineProperty(made, name, { get: () => holder[key] });
        return [holder, key];
      };
      const get = (): unknown => {
        try {
          const [holder, key] = bind();
          return holder[key];
        } catch (error) {
          throw showCallers(error);
        }
      };
      Object.defineProperty(made, name, { get, configurable: true });
      // In a cycle its value may not be there yet.
      if (eagerNames?.includes(name)) bind();
    }
    return made;
  }

  const handle = new DeferredImport(whole.state, (asOrdinary) => (view ??= createView(asOrdinary)));
  if (eagerNames) handle.evaluate(true);
  return handle;
}

export function pastBarrel(...args: Parameters<typeof handlePastBarrel>): DeferredImport {
  const [meta, specifier, , options] = args;
  const handle = handlePastBarrel(...args);
  return options?.takes ? handle : watchFirstUse(handle, meta.url, specifier);
}
