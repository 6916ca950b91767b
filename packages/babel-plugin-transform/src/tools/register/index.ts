// node --import @phase-imports/babel-plugin-transform/register main.js
import { registerLoader } from "./hook.js";

/** The build makes this file an ES module, and puts `import.meta.url` in this name's place. */
declare const OWN_URL: string;

registerLoader(OWN_URL);
