// What the start-up trace asks of the compiler, so that it suggests only what the build accepts.
import type { Adviser } from "../../../../runtime/src/shared/compiler.js";
import { unwantedReexports } from "./barrels.js";
import { judgeImports, refusedElsewhere } from "./imports.js";

const adviser: Adviser = { judgeImports, refusedElsewhere, unwantedReexports };

export = adviser;
