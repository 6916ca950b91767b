// Installs what test/tools needs, before its files run side by side.
import { nodeBinary, toolset, TOOLSET_NAMES } from "../test/harness/index.js";

for (const name of TOOLSET_NAMES) toolset(name);
for (const major of [22, 24, 26]) nodeBinary(major);
