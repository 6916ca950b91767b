interface Table<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** It also remembers a value that is undefined. */
export function getOrCreate<Key, Value>(table: Table<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = table.get(key);
  if (value === undefined && !table.has(key)) table.set(key, (value = create()));
  return value as Value;
}

/** Remembers each result for as long as its argument lives. */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => getOrCreate(values, key, () => compute(key));
}
