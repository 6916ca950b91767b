import { runBesideOtherPlugins } from "./support/beside.js";

runBesideOtherPlugins("exact");
