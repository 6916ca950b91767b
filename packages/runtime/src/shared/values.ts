export type Exports = Record<string, unknown>;

export function isObject(value: unknown): value is object {
  return Object(value) === value;
}

export function isEnumerable(holder: object, key: string): boolean {
  return {}.propertyIsEnumerable.call(holder, key);
}

interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function getOrCreate<Key, Value>(table: Table<Key, Value>, key: Key, create: () => Value): Value {
  let value = table.get(key);
  // The minifier of webpack 5.114 would inline a plain call, and mix up the names in the two scopes.
  if (value === undefined) table.set(key, (value = Reflect.apply(create, undefined, [])));
  return value;
}

/** Undefined if the action throws. */
export function unlessThrows<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function errorCode(error: unknown): unknown {
  return isObject(error) ? (error as { code?: unknown }).code : undefined;
}

export function errorMessage(error: unknown): string {
  return String(isObject(error) && "message" in error ? error.message : error);
}
