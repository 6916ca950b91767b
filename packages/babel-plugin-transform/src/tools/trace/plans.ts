// The plan that the register entry would have for a file of the traced program.
import type * as t from "@babel/types";
import { diskHost, NODE_TRAITS } from "../../plan/disk-host.js";
import { planFile } from "../../plan/index.js";
import type { OptionMatcher } from "../../plan/option-patterns.js";
import type { FilePlan } from "../../plan/types.js";
import { readText } from "../../scan/disk.js";
import { loweredImportIn } from "../../syntax/requests.js";
import { is } from "../../syntax/tree.js";
import { TextFile } from "../../text/text-file.js";
import { resolverFlags } from "../node-flags.js";
import { unlessThrows } from "../../unless-throws.js";

/** So that a program that Babel has compiled to CommonJS gets the advice that its source would. */
function asImport(node: t.Statement): t.Statement {
  const source = loweredImportIn(node)?.source;
  const local = source && (node as t.VariableDeclaration).declarations[0]?.id;
  if (!is("Identifier", local) || !local.name.startsWith("_")) return node;
  return Object.assign(node, {
    type: "ImportDeclaration",
    source,
    specifiers: [{ type: "ImportNamespaceSpecifier", local }],
    attributes: [],
  });
}

const ALL: OptionMatcher = () => "by pattern";

/** With that option on. Undefined if the file cannot be read, which the build will report. */
export function planWith(option: "defer" | "barrels", filename: string, text?: string): FilePlan | undefined {
  return unlessThrows(() => {
    const file = new TextFile(text ?? readText(filename) ?? "", filename, process.cwd());
    if (file.isScript) file.program.node.body.forEach(asImport);
    const traits = file.isScript ? { usesRequire: true } : { ...NODE_TRAITS, compilesPackages: true };
    const host = diskHost(filename, traits, { conditions: resolverFlags().conditions, keepsUnusedImports: true });
    return planFile(file, host, { [option]: ALL });
  });
}
