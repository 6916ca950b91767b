import { pathInProject } from "../scan/packages.js";
import { isInNodeModules, packageNameOf } from "../specifiers.js";

/** What a pattern may call a barrel: the end of its path, as an importer would write that, or its package. */
export function namesOfBarrel(path: string): string[] {
  const whole = pathInProject(path).replace(/^.*node_modules\//s, "");
  const ends = whole.split("/").map((_, index, parts) => parts.slice(index).join("/"));
  const spellings = ends.flatMap((end) => [
    end,
    end.replace(/\.\w+$/, ""),
    end.replace(/\.\w+$/, ".js"),
    end.replace(/\/index\.\w+$/, ""),
  ]);
  return [
    ...new Set([
      ...spellings.flatMap((each) => [each, `./${each}`]),
      ...(isInNodeModules(path) ? [packageNameOf(whole)] : []),
    ]),
  ];
}
