import { PACKAGES } from "./options.js";
import { createPlugin, type Plugin } from "./plugin.js";

const plugin: Plugin = createPlugin(PACKAGES);

export = plugin;
