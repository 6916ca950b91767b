// Installs what test/tools needs, before its files run side by side.
import { LOWEST, nodeBinary, toolset, TOOLSET_NAMES } from "../test/support/harness/index.js";

for (const name of TOOLSET_NAMES) toolset(name);
const lowestNodes = [...LOWEST["Node, for compiled output"], ...LOWEST["Node, for the register entry"]];
for (const version of [22, 24, 26, "22.12.0", ...lowestNodes]) nodeBinary(version);
