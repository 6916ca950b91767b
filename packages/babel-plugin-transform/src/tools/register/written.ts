// Phase syntax gets the plugin's usual output for Node, from a Babel that reads no configuration.
import { transformSync, type BabelFile, type ParserOptions, type PluginItem } from "@babel/core";
import type * as t from "@babel/types";
import type { Settings } from "../../options.js";
import { createPlugin } from "../../plugin.js";
import { isTypeScript } from "../../specifiers.js";
import { withEitherDecorators } from "../../syntax/parse.js";
import { forEachNode, someNode } from "../../syntax/tree.js";

/** Under `retainLines`, a statement that was moved up but kept its position would push down all that follows it. */
function forgetMovedLines({ body }: t.Program): void {
  let next = Infinity;
  for (const statement of [...body].reverse()) {
    let line = 0;
    someNode(statement, ({ loc }) => (line = loc?.start.line ?? 0) > 0);
    if (line > next)
      forEachNode(statement, (node) =>
        Object.assign(node, { loc: null, leadingComments: null, trailingComments: null }),
      );
    else if (line > 0) next = line;
  }
}

const CALLER = { name: "phase-imports/register", appliesPhaseOptions: true };
const keepLines = { visitor: {}, post: (file: BabelFile) => forgetMovedLines(file.ast.program) };
let plugin: PluginItem | undefined;

export function compileWritten(
  text: string,
  path: string,
  isModule: boolean,
  settings: Settings,
  needsMap: boolean,
): string {
  const hasMap = text.includes("//# sourceMappingURL=data:") || needsMap;
  const dialect: ParserOptions["plugins"] = [
    ...(isTypeScript(path) ? ["typescript" as const] : []),
    ...(path.endsWith("x") ? ["jsx" as const] : []),
  ];
  const code = withEitherDecorators(
    text,
    (decorators) =>
      transformSync(text, {
        filename: path,
        caller: CALLER,
        configFile: false,
        babelrc: false,
        browserslistConfigFile: false,
        sourceType: isModule ? "module" : "unambiguous",
        parserOpts: {
          allowReturnOutsideFunction: !isModule,
          allowUndeclaredExports: true,
          plugins: [...dialect, ...decorators],
        },
        plugins: [(plugin ??= createPlugin(settings)), keepLines],
        retainLines: true,
        compact: false,
        ...(hasMap ? { sourceMaps: "inline" } : { inputSourceMap: false as unknown as undefined }),
      })?.code as string,
  );
  const hasComment = hasMap || code.includes("sourceMappingURL=");
  return hasComment ? code : code + (/\n\/\/# sourceMappingURL=\S+\s*$/.exec(text.slice(-2000))?.[0] ?? "");
}
