import { runBesideOtherPlugins } from "../support/tools/beside.js";

runBesideOtherPlugins("esm");
