// Installs what test/tools needs, before its files run side by side.
import { nodeBinary, toolset, TOOLSET_NAMES } from "./harness/index.js";

for (const name of TOOLSET_NAMES) toolset(name);
for (const major of process.env.NODE_MAJORS?.split(" ") ?? []) nodeBinary(major);
