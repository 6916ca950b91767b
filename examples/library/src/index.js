import defer * as prose from "./prose.js";

export const isoDate = (date) => date.toISOString().slice(0, 10);

export const between = (earlier, later) => prose.describe(earlier, later);
