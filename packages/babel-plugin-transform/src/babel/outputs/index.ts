import type { ConfigAPI } from "@babel/core";
import { webpack } from "./webpack/index.js";
import type { Caller, Output } from "../output.js";
import { eager } from "./eager.js";
import { jest } from "./jest.js";
import { metro } from "./metro.js";
import { node } from "./node.js";
import { unknownCaller } from "./unknown-caller.js";
import { otherBundler, turbopack } from "./unsupported.js";

/** The first that fits is taken. The Vite and esbuild plugins do not run Babel: see text/. */
const OUTPUTS: Output[] = [turbopack, webpack, metro, jest, otherBundler, unknownCaller, eager, node];

/** Babel caches a plugin by each answer, and so takes only primitive ones. */
export function readCaller({ caller }: ConfigAPI): Caller {
  return {
    name: caller((metadata) => metadata?.name) ?? "",
    isLikeBabelLoader: caller((metadata) => !!metadata && "target" in metadata && "supportsTopLevelAwait" in metadata),
    keepsModules: caller((metadata) => !!metadata?.supportsStaticESM),
    appliesOptions: caller((metadata) => !!metadata && "appliesPhaseOptions" in metadata),
  };
}

export function findOutput(option: string, caller: Caller): Output {
  const found = OUTPUTS.find((output) => (option === "auto" ? output.isCaller?.(caller) : output.option === option));
  return found ?? node;
}
