import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { isImportCall, readImportCall, type ImportCall } from "../syntax/import-calls.js";
import { uniqueName } from "../babel/names.js";
import { patternOf, unwrap } from "../syntax/string-patterns.js";
import { arrow, at, call, member, template, type Value } from "../babel/ast.js";
import { someNode } from "../syntax/tree.js";

/** An import call's load strategy, if the host needs one. It is given a specifier that is a string or a template. */
export type LoadStrategyOf = (importCall: ImportCall, specifier?: t.StringLiteral | t.TemplateLiteral) => Value;

/** @param context Gives the runtime's ModuleContext. */
export function rewriteImportCall(
  importCall: ImportCall,
  context: () => t.Expression,
  strategyOf: LoadStrategyOf,
): t.Expression {
  const { path, phase, specifier, options } = importCall;
  const invoke = (strategy: Value, ...args: Value[]): t.Expression =>
    call(member(context(), "import"), phase, strategy ?? null, ...args);

  const choice = unwrap(specifier);
  if (t.isConditionalExpression(choice)) {
    const [consequent, alternate] = [choice.consequent, choice.alternate].map((branch) =>
      rewriteImportCall(
        { ...importCall, specifier: branch, options: options && t.cloneNode(options) },
        context,
        strategyOf,
      ),
    );
    return t.conditionalExpression(choice.test, consequent as t.Expression, alternate as t.Expression);
  }

  if (t.isSequenceExpression(choice)) {
    const last = rewriteImportCall(
      { ...importCall, specifier: choice.expressions.at(-1) as t.Expression },
      context,
      strategyOf,
    );
    return t.sequenceExpression([...choice.expressions.slice(0, -1), last]);
  }

  const pattern = patternOf(specifier);
  if (!pattern) return invoke(strategyOf(importCall), specifier, options);
  const { parts, holes } = pattern;
  if (holes.length === 0) {
    const literal = parts[0] as string;
    return invoke(
      strategyOf({ ...importCall, literal }, t.inheritsComments(t.stringLiteral(literal), specifier)),
      literal,
      options,
    );
  }

  // The template appears twice, for the runtime and for a bundler, and its holes are evaluated once.
  const names = holes.map(() => uniqueName(path.scope, "part"));
  const filled = (): t.TemplateLiteral =>
    template(
      parts,
      names.map((name) => t.identifier(name)),
    );
  const strategy = strategyOf(importCall, t.inheritsComments(filled(), specifier));
  if (!strategy) return invoke(null, specifier, options);
  const optionsName = options && uniqueName(path.scope, "options");
  const body = invoke(strategy, filled(), optionsName && t.identifier(optionsName));
  return call(
    arrow(body, ...names, ...(optionsName ? [optionsName] : [])),
    ...holes.map((hole) => template(["", ""], [hole])),
    options,
  );
}

/** Replaces each import call, innermost first, unless `rewrite` gives nothing. Returns whether it replaced any. */
export function rewriteCalls(
  program: NodePath<t.Program>,
  rewrite: (importCall: ImportCall) => t.Expression | undefined,
): boolean {
  if (!someNode(program.node, isImportCall)) return false;
  let found = false;
  const exit = (path: NodePath): void => {
    const importCall = readImportCall(path);
    const replacement = importCall && rewrite(importCall);
    if (!replacement) return;
    found = true;
    path.replaceWith(at(replacement, path.node))[0].skip();
  };
  program.traverse({ CallExpression: { exit }, ImportExpression: { exit } });
  return found;
}
