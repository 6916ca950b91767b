// Babel 8 parses `export defer` if it is asked to. The syntax is still changing, so this plugin does not compile it.
import type * as t from "@babel/types";
import { isRequest, isValue, phaseOf } from "../syntax/requests.js";
import type { SourceFile } from "./source-file.js";
import { is } from "../syntax/tree.js";

const isExportDefer = (node: t.Node): node is t.ExportNamedDeclaration =>
  is("ExportNamedDeclaration", node) && isRequest(node) && phaseOf(node) === "defer" && isValue(node);

/**
 * Refuses `export defer` in output that cannot keep it as it is.
 *
 * @param isEarly Other plugins may yet compile it away, so only refuse what preset-env would first make eager.
 */
export function refuseExportDefer(sourceFile: SourceFile, isEarly: boolean): void {
  const { program, file, settings, moduleTransform } = sourceFile;
  const isLostEarly = ({ specifiers }: t.ExportNamedDeclaration): boolean =>
    specifiers.some((each) => is("ExportNamespaceSpecifier", each)) &&
    !!sourceFile.optionsOf("transform-export-namespace-from");
  const node = program.node.body.filter(isExportDefer).find((each) => !isEarly || isLostEarly(each));
  if (!node) return;
  let output = moduleTransform && `the "${moduleTransform}" module format`;
  if (settings.mode === "exact") output = "exact mode";
  else if (settings.host === "eager") output ??= '{ host: "eager" }';
  if (!output) return;
  throw file.buildCodeFrameError(
    node,
    `\`export defer\` is not supported in ${output}. Remove \`defer\` from this re-export of "${node.source?.value}". ` +
      "In host mode, the `barrels` option makes ordinary re-exports lazy.",
  );
}
