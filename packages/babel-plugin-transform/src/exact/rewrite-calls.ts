import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { isImportCall, readImportCall, type ImportCall } from "../syntax/import-calls.js";
import { uniqueName } from "../babel/names.js";
import { patternOf, unwrap } from "../syntax/string-patterns.js";
import { arrow, at, call, identifier, member, template, type Value } from "../babel/ast.js";
import { someNode } from "../syntax/tree.js";

interface Rewriting {
  /** Gives the runtime's ModuleContext. */
  context(): t.Expression;
  /** Absent if the runtime finds every module itself. `forCall` is given a specifier that is a string or a template. */
  strategies?: { forCall(importCall: ImportCall, specifier?: t.StringLiteral | t.TemplateLiteral): Value };
}

export function rewriteImportCall(importCall: ImportCall, { context, strategies }: Rewriting): t.Expression {
  const { path, phase, specifier, options } = importCall;
  const invoke = (strategy: Value, ...args: Value[]): t.Expression =>
    call(member(context(), "import"), phase, strategy ?? null, ...args);
  const rewriteFor = (specifier: t.Expression, ownOptions = options && t.cloneNode(options)): t.Expression =>
    rewriteImportCall({ ...importCall, specifier, options: ownOptions }, { context, strategies });

  const choice = unwrap(specifier);
  if (t.isConditionalExpression(choice))
    return t.conditionalExpression(choice.test, rewriteFor(choice.consequent), rewriteFor(choice.alternate));
  if (t.isSequenceExpression(choice)) {
    const last = rewriteFor(choice.expressions.at(-1) as t.Expression, options);
    return t.sequenceExpression([...choice.expressions.slice(0, -1), last]);
  }

  const pattern = patternOf(specifier);
  if (!pattern) return invoke(strategies?.forCall(importCall), specifier, options);
  const { parts, holes } = pattern;
  if (holes.length === 0) {
    const literal = parts[0] as string;
    const written = t.inheritsComments(t.stringLiteral(literal), specifier);
    return invoke(strategies?.forCall({ ...importCall, literal }, written), literal, options);
  }

  // The template appears twice, for the runtime and for a bundler, and its holes are evaluated once.
  const names = holes.map(() => uniqueName(path.scope, "part"));
  const filled = (): t.TemplateLiteral => template(parts, names.map(identifier));
  const strategy = strategies?.forCall(importCall, t.inheritsComments(filled(), specifier));
  if (!strategy) return invoke(null, specifier, options);
  const optionsName = options && uniqueName(path.scope, "options");
  const body = invoke(strategy, filled(), optionsName && identifier(optionsName));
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
