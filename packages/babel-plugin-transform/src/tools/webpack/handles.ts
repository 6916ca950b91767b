// Modules that defer on another's behalf: for an import call, for CommonJS output, and for output of formats 1 and 2.
import type { ModuleText } from "../bundlers/module-text.js";
import type { DeferredTarget, Generated } from "../../plan/generated.js";
import { quote } from "../../specifiers.js";
import { eagerImportText } from "./eager-import.js";
import type { LoaderBundler } from "./loader.js";
import { writeGroupComment } from "./group-comment.js";
import { waitRequest } from "../../babel/outputs/webpack/request.js";

export function handleText(target: DeferredTarget): string {
  if (!target.interop) return `deferring.defer(${eagerImportText(target)})`;
  const specifier = quote(target.specifier);
  return `deferring.deferRequire(require.resolveWeak(${specifier}), () => require(${specifier}), ${quote(target.interop)})`;
}

export function handlesOf(
  { origin, requester }: LoaderBundler,
  text: ModuleText,
  generated: Extract<Generated, { make: "handle" | "handles" | "dynamicDefer" | "importGroup" }>,
): string {
  const targets = ("targets" in generated ? generated.targets : [generated]).map(
    ({ specifier, type, names, byOption, interop = origin.interop }): DeferredTarget => ({
      specifier,
      type: type === "json" || (type === "any" && specifier.endsWith(".json")) ? "json" : undefined,
      names,
      byOption,
      interop,
    }),
  );
  const handles = targets.map(handleText).join(",\n");
  const wait = (isCall?: boolean): string => {
    const { id, comment } = writeGroupComment({ targets, isCall, runtime: origin.runtime });
    return text.import(waitRequest(requester, id), "default", undefined, comment);
  };
  switch (generated.make) {
    case "handle":
      return handles;
    case "dynamicDefer":
      // Format 1 passes the handle itself to `finished`.
      return generated.static ? `${wait()}?.[0] ?? ${handles}` : `[${handles}, ${wait(true)}].shift()`;
    default:
      // In ES modules, `handles` is imported first of all, and `importGroup` in the imports' place.
      if (generated.make === "handles" && !origin.interop) return `[${handles}]`;
      return `Object.assign([${handles}], { finished: ${wait()}?.finished })`;
  }
}
