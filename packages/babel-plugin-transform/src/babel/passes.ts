// Where this plugin stands among the others. test/assumptions watches what this takes for granted in Babel.
import type { NodePath } from "@babel/core";
import { passesOf, type SourceFile } from "./source-file.js";

/** Under `passPerPreset` each preset has a traversal of its own, and the plugin must see the first and the last. */
export function joinEveryPass(this: object, options: object): void {
  for (const plugins of passesOf(options)) if (!plugins.includes(this)) plugins.push(this);
}

type VisitorMethod = (this: unknown, path: NodePath, ...rest: unknown[]) => void;
type WrapVisitorMethod = (plugin: string | undefined, when: "enter" | "exit", visit: VisitorMethod) => VisitorMethod;

/**
 * Gets in ahead of the plugin that lowers modules, wherever that stands in the list.
 *
 * @param intercept Returns whether that plugin may go on to visit the node.
 */
export function beforeModuleTransform(
  { file, moduleTransformKey }: SourceFile,
  intercept: (path: NodePath, when: "enter" | "exit") => boolean,
): void {
  if (moduleTransformKey === undefined) return;
  const options = file.opts as { wrapPluginVisitorMethod?: WrapVisitorMethod };
  const previous = options.wrapPluginVisitorMethod;
  options.wrapPluginVisitorMethod = (plugin, when, original) => {
    const visit = previous?.(plugin, when, original) ?? original;
    if (plugin !== moduleTransformKey) return visit;
    return function (path, ...rest) {
      if (intercept(path, when)) visit.call(this, path, ...rest);
    };
  };
}
