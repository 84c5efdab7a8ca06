import { type ASTNode, GraphQLError, isValueNode, Kind, type Token, TokenKind } from 'graphql';
import { invalidField } from '../../errors/app-error.js';

/** The end of a path such as `.legs[0].codes[2]`: its last field, `codes`, and any indexes after it. */
const LAST_FIELD = /[\w.[\]]*\.(?<field>\w+)(?:\[\d+])*/;

/**
 * graphql-js reports a bad value, written in the document or sent as a variable, in its own terms.
 * This restates it as any other invalid field; other errors give `undefined`.
 */
export function asInvalidField(error: GraphQLError): GraphQLError | undefined {
  const [node, ...otherNodes] = error.nodes ?? [];
  if (!node || otherNodes.length > 0) return undefined;
  // Validation's complaints about variables are about the document, not about a value.
  if (node.kind === Kind.VARIABLE && !error.path) return undefined;
  const field = fieldOf(node, error.message);
  if (!field) return undefined;
  // The original message repeats the whole input, which may hold a password.
  const detail = node.kind === Kind.VARIABLE_DEFINITION ? error.originalError?.message : undefined;
  const originalError = invalidField(field, 'INVALID_VALUE', { detail: detail ?? error.message });
  return new GraphQLError(error.message, { nodes: node, path: error.path, originalError });
}

function fieldOf(node: ASTNode, message: string): string | undefined {
  if (node.kind === Kind.VARIABLE_DEFINITION) {
    const variable = node.variable.name.value;
    return fieldInMessage(variable, message) ?? fieldGiven(variable, node.loc?.endToken) ?? variable;
  }
  return isValueNode(node) ? fieldBefore(node.loc?.startToken) : undefined;
}

/** The `age` of `Variable "$input" got invalid value "x" at "input.user.age"; Int cannot represent...`. */
function fieldInMessage(variable: string, message: string): string | undefined {
  const path = new RegExp(` at "${variable}${LAST_FIELD.source}"; `);
  return path.exec(message)?.groups?.field;
}

/** The name in the closest `name:` before a token. */
function fieldBefore(start: Token | null | undefined): string | undefined {
  for (let token = start; token; token = token.prev) {
    if (token.kind === TokenKind.COLON) return token.prev?.value;
  }
  return undefined;
}

/** The field that a variable is first passed to, after its definition. */
function fieldGiven(variable: string, definitionEnd: Token | null | undefined): string | undefined {
  for (let token = definitionEnd; token; token = token.next) {
    const isUse = token.kind === TokenKind.DOLLAR && token.next?.value === variable;
    if (isUse) return fieldBefore(token);
  }
  return undefined;
}
