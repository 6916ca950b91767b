import { testMixedGraphsIn } from "../support/option-suites.js";

testMixedGraphsIn(["esm", "commonjs", "commonjs-loose", "exact"]);
