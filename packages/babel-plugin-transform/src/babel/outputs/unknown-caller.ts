import type { Output } from "../output.js";
import { node } from "./node.js";

/** The callers that have had the warning. */
const warned = new Set<string>();

/** It takes ES modules, and so may be a bundler, in which output for Node would fail only as it runs. */
export const unknownCaller: Output = {
  ...node,
  option: undefined,
  isCaller: ({ name, keepsModules }) => keepsModules && !name.startsWith("@babel/"),
  runtimeEntry(sourceFile, helper) {
    const { name } = sourceFile.caller;
    if (!warned.has(name))
      console.warn(
        `PhaseImportsWarning: ${sourceFile.name} is compiled for Node, since Babel's caller "${name}" does not tell what ` +
          'will run it. Set the `host` option: "webpack" if that or rspack bundles the output, and "node" if nothing does.',
      );
    warned.add(name);
    return node.runtimeEntry?.(sourceFile, helper) as string;
  },
};
