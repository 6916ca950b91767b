// Format 5: what the register entry loads for the options. Its cache is of one version, so no released output calls this.
export { declare, use } from "../barrels/register.js";
