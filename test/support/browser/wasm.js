// Small Wasm binaries, assembled from their sections. Every length is under 128, and so takes one byte.
const sized = (bytes) => [bytes.length, ...bytes];
const name = (text) => sized([...Buffer.from(text)]);
const section = (id, ...items) => [id, ...sized([items.length, ...items.flat()])];
const binary = (...sections) => Buffer.from([0, ...Buffer.from("asm"), 1, 0, 0, 0, ...sections.flat()]);

const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10];
const [I32, EXTERNREF, FUNC] = [0x7f, 0x6f, 0x60];
const [CALL, LOCAL_GET, GLOBAL_GET, I32_ADD, END] = [0x10, 0x20, 0x23, 0x6a, 0x0b];

/** Exports `add(a, b)`. */
export const addWasm = binary(
  section(TYPES, [FUNC, 2, I32, I32, 1, I32]),
  section(FUNCTIONS, [0]),
  section(EXPORTS, [...name("add"), 0, 0]),
  section(CODE, sized([0, LOCAL_GET, 0, LOCAL_GET, 1, I32_ADD, END])),
);

/** Exports `length()`, which measures the string constant "hello" with a `js-string` builtin. */
export const stringsWasm = binary(
  section(TYPES, [FUNC, 1, EXTERNREF, 1, I32], [FUNC, 0, 1, I32]),
  section(
    IMPORTS,
    [...name("wasm:js-string"), ...name("length"), 0, 0],
    [...name("wasm:js/string-constants"), ...name("hello"), 3, EXTERNREF, 0],
  ),
  section(FUNCTIONS, [1]),
  section(EXPORTS, [...name("length"), 0, 1]),
  section(CODE, sized([0, GLOBAL_GET, 0, CALL, 0, END])),
);
