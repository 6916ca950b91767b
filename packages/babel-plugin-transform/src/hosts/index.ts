import { webpack } from "../bundlers/webpack/host.js";
import type { Host } from "../rewrite/host.js";
import { eager } from "./eager.js";
import { jest } from "./jest.js";
import { metro } from "./metro.js";
import { node } from "./node.js";
import { otherBundler, turbopack } from "./unsupported.js";

/** The first that fits is taken. The Vite and esbuild plugins do not run Babel: see text/. */
const HOSTS: Host[] = [turbopack, webpack, metro, jest, otherBundler, eager, node];

export function findHost(option: string, caller = ""): Host {
  return HOSTS.find((host) => (option === "auto" ? host.isCaller?.(caller) : host.option === option)) ?? node;
}
