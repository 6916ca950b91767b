import defer * as heavy from "./heavy.js";

export const ask = () => heavy.answer();
export { heavy };
