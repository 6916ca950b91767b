import type { NodePath } from "@babel/core";
import { attributesOf, isRequest } from "../syntax/requests.js";
import type { SourceFile } from "./source-file.js";
import t = require("@babel/types");

interface WrittenImport {
  specifier: string;
  /** A plugin that renames the binding changes this node. One that copies the declaration keeps the old name. */
  local: t.Identifier | undefined;
  name: string | undefined;
}

/** Plugins that rebuild an import declaration know nothing of its phase. This gives it back. */
export class PhaseKeeper {
  readonly #seen = new Map<t.ImportDeclaration, WrittenImport>();
  /** The imports and re-exports as the file had them. */
  readonly written: Set<t.Statement>;

  constructor(private readonly sourceFile: SourceFile) {
    this.written = new Set(sourceFile.program.node.body.filter(isRequest));
    for (const node of this.written) if (node.type === "ImportDeclaration") this.remember(node);
  }

  /** Also one with no phase, since a plugin may yet give it one. */
  remember(node: t.ImportDeclaration): void {
    const local = node.specifiers[0]?.local;
    if (!this.#seen.has(node)) this.#seen.set(node, { specifier: node.source.value, local, name: local?.name });
  }

  restorePhases(): void {
    const phased = [...this.#seen].filter(([node]) => node.phase);
    this.#seen.clear();
    const present = new Set<t.Node>(phased.length > 0 ? this.sourceFile.program.node.body : []);
    for (const [node, seen] of phased) if (!present.has(node)) this.#restore(node, seen);
  }

  #restore(original: t.ImportDeclaration, { specifier, local, name }: WrittenImport): void {
    const { program } = this.sourceFile;
    const imports = program.get("body").filter((path) => path.isImportDeclaration());
    const isSame = (each: t.ImportDeclaration["specifiers"][number]): boolean =>
      each.type === original.specifiers[0]?.type && (each.local.name === name || each.local.name === local?.name);
    const rebuilt = imports.find(({ node }) => node.specifiers.some(isSame));
    if (rebuilt) return givePhase(rebuilt, rebuilt.node.specifiers.filter(isSame), original);

    // Otherwise it was dropped as unused, unless something has taken its place.
    const isPart = ({ node }: NodePath<t.ImportDeclaration>): boolean =>
      !this.written.has(node) && !node.phase && `${node.source.value}/`.startsWith(`${specifier}/`);
    const declares = (node: t.Node): boolean =>
      t.isVariableDeclaration(node) && Object.hasOwn(t.getBindingIdentifiers(node), local?.name ?? "");
    if (!imports.some(isPart) && !program.node.body.some(declares)) return;
    this.sourceFile.warn(
      original,
      `Another plugin has turned this import of "${specifier}" into something else, which is evaluated at start-up. ` +
        `Have that plugin leave it alone, or use import.${original.phase}().`,
    );
  }
}

function givePhase(
  rebuilt: NodePath<t.ImportDeclaration>,
  specifiers: t.ImportDeclaration["specifiers"],
  original: t.ImportDeclaration,
): void {
  const { node } = rebuilt;
  if (node.phase) return;
  const attributes = attributesOf(attributesOf(node).length > 0 ? node : original);
  const phase = { phase: original.phase, attributes, loc: original.loc };
  if (specifiers.length === node.specifiers.length) return void Object.assign(node, phase);
  // It was merged with an ordinary import.
  node.specifiers = node.specifiers.filter((each) => !specifiers.includes(each));
  rebuilt.insertAfter(Object.assign(t.importDeclaration(specifiers, t.cloneNode(node.source)), phase));
}
