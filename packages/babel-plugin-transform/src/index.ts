import { INSTALLED } from "./options.js";
import { createPlugin, type Plugin } from "./plugin.js";

const plugin: Plugin = createPlugin(INSTALLED);

export = plugin;
