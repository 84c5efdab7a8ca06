import { createRequire } from 'node:module';
import ts from 'typescript';

/** Nest calls these. They are not for applications. */
const LIFECYCLE_HOOKS = ['onModuleInit'];

const isPublic = ({ valueDeclaration }) =>
  !valueDeclaration ||
  !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);

/** What the package's types declare: `{ name: { isValue, members, statics } }`. */
export function declaredExports() {
  const entry = createRequire(import.meta.url)
    .resolve('airside')
    .replace(/\.js$/, '.d.ts');
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true });
  const checker = program.getTypeChecker();

  function membersOf(type) {
    if (type.isUnion() && type.types.every((choice) => choice.isStringLiteral()))
      return type.types.map(({ value }) => value).sort();
    const names = checker
      .getPropertiesOfType(type)
      .filter(isPublic)
      .map(({ name }) => name);
    return names.filter((name) => name !== 'prototype' && !LIFECYCLE_HOOKS.includes(name)).sort();
  }

  function describe(exported) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isClass = symbol.flags & ts.SymbolFlags.Class;
    return {
      isValue: Boolean(symbol.flags & ts.SymbolFlags.Value),
      members: symbol.flags & ts.SymbolFlags.Type ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)) : [],
      statics: isClass ? membersOf(checker.getTypeOfSymbol(symbol)) : [],
    };
  }

  const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  return Object.fromEntries(exports.map((exported) => [exported.name, describe(exported)]));
}
