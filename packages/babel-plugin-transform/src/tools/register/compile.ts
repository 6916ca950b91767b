// The plugin's usual output for Node, from a Babel that reads no configuration.
import * as modules from "node:module";
import type * as babel from "@babel/core";
import type * as t from "@babel/types";
import { lex } from "../../syntax/parse.js";
import type { Settings } from "../../options.js";
import type * as plugin from "../../plugin.js";
import { isInNodeModules, isTypeScript, relativePath } from "../../specifiers.js";
import { explainPassedOver, isExplaining, screen } from "../../plan/screen.js";
import { forEachNode, someNode } from "../../syntax/tree.js";
import type { Compiled } from "./cache.js";
import { newlyScanned } from "./scanned.js";
import type { SourceFile } from "../../babel/source-file.js";

export type Compile = (path: string, text: string, format: string | null | undefined) => Compiled;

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

/** The runtime runs a copy of a barrel with code of its own, in which Node would not strip the types. */
function withoutTypes(code: string, mode = "strip"): string {
  const node = modules as unknown as { stripTypeScriptTypes(code: string, options: object): string };
  try {
    return node.stripTypeScriptTypes(code, { mode });
  } catch {
    // An enum takes a transform. What that refuses, Node will too, unless another hook compiles it.
    return mode === "strip" ? withoutTypes(code, "transform") : code;
  }
}

export function createCompiler(settings: Settings): Compile {
  const { defer, barrels } = settings;
  let ownPlugin: babel.PluginItem | undefined;

  function transform(path: string, text: string, isModule: boolean): Compiled {
    /* eslint-disable @typescript-eslint/no-require-imports -- A program with no phase syntax never needs them. */
    const { transformSync } = require("@babel/core") as typeof babel;
    const { createPlugin, sourceFileOf } = require("../../plugin.js") as typeof plugin;
    /* eslint-enable @typescript-eslint/no-require-imports */
    ownPlugin ??= [createPlugin(settings), { defer, barrels }];
    let sourceFile: SourceFile | undefined;
    const finisher = {
      visitor: {},
      post(file: babel.BabelFile) {
        sourceFile = sourceFileOf(file);
        forgetMovedLines(file.ast.program);
      },
    };
    const hasInlineMap = text.includes("//# sourceMappingURL=data:");
    const syntax: ("typescript" | "jsx")[] = isTypeScript(path) ? ["typescript"] : [];
    if (path.endsWith("x")) syntax.push("jsx");
    const code = transformSync(text, {
      filename: path,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      sourceType: isModule ? "module" : "unambiguous",
      parserOpts: { allowReturnOutsideFunction: !isModule, allowUndeclaredExports: true, plugins: syntax },
      plugins: [ownPlugin, finisher],
      retainLines: true,
      compact: false,
      ...(hasInlineMap ? { sourceMaps: "inline" } : { inputSourceMap: false as unknown as undefined }),
    })?.code as string;
    const scanned = newlyScanned(sourceFile?.host.exploreFile());
    if (!sourceFile?.isChanged) return { code: undefined, scanned };
    const mapComment =
      hasInlineMap || code.includes("sourceMappingURL=")
        ? ""
        : (/\n\/\/# sourceMappingURL=\S+\s*$/.exec(text.slice(-2000))?.[0] ?? "");
    const runnable = isTypeScript(path) && sourceFile.isBarrelWithOwnCode ? withoutTypes(code) : code;
    return { code: runnable + mapComment, scanned };
  }

  return (path, text, format) => {
    const needs = screen(text, path, !isInNodeModules(path), undefined);
    const isModule = format?.startsWith("module") ?? false;
    const hasImports =
      (defer || barrels || isExplaining()) &&
      (lex(text)?.[0].some(({ type }) => type !== "dynamic" && type !== "import-meta") ?? true);
    if (!needs && !hasImports) return { code: undefined, scanned: [] };
    try {
      return transform(path, text, isModule);
    } catch (error) {
      // A file with no phase syntax is Node's to read.
      if (needs?.phaseImports.length || !(error instanceof SyntaxError)) throw error;
      explainPassedOver(relativePath(process.cwd(), path), text, path, "its file cannot be parsed");
      return { code: undefined, scanned: [] };
    }
  };
}
