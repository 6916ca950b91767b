// The transform walks trees without loading @babel/types, and they come from either major version's parser.
import { createRequire } from "node:module";

const SIGNATURE = ["params", "returnType"];
const HERITAGE = ["expression", "typeArguments"];

/** `npm run test:install` compares the result with Babel 8's own table. */
const NEW_IN_BABEL_8 = {
  ClassDeclaration: ["superTypeArguments"],
  ClassExpression: ["superTypeArguments"],
  ExportNamespaceSpecifier: ["exportsFilter"],
  ImportNamespaceSpecifier: ["exportsFilter"],
  StructBody: ["body"],
  StructDeclaration: ["id", "superClass", "body"],
  TaggedTemplateExpression: ["typeArguments"],
  TSCallSignatureDeclaration: SIGNATURE,
  TSClassImplements: HERITAGE,
  TSConstructorType: SIGNATURE,
  TSConstructSignatureDeclaration: SIGNATURE,
  TSEnumDeclaration: ["body"],
  TSFunctionType: SIGNATURE,
  TSImportType: ["source", "typeArguments"],
  TSInstantiationExpression: ["typeArguments"],
  TSInterfaceHeritage: HERITAGE,
  TSMappedType: ["key", "constraint"],
  TSMethodSignature: SIGNATURE,
  TSTypeQuery: ["typeArguments"],
  TSTypeReference: ["typeArguments"],
  // TSTypeParameter's `name` is left out, since it is a string in Babel 7.
};

export function visitorKeys() {
  const keys = { ...createRequire(import.meta.url)("@babel/types").VISITOR_KEYS };
  for (const [type, added] of Object.entries(NEW_IN_BABEL_8)) keys[type] = [...(keys[type] ?? []), ...added];
  return keys;
}
