declare const __webpack_require__: unknown;

/** Whether webpack or rspack has bundled the runtime. */
export const isInWebpack = (): boolean => typeof __webpack_require__ === "function";
