import { type ASTNode, GraphQLError, isValueNode, Kind, type Token, TokenKind } from 'graphql';
import { invalidField } from '../../errors/app-error.js';

/**
 * graphql-js reports a bad value, written in the document or sent as a variable, in its own terms.
 * This restates it as any other invalid field; other errors give `undefined`.
 */
export function asInvalidField(error: GraphQLError): GraphQLError | undefined {
  // Validation's complaints about variables are about the document, not about a value.
  if (error.nodes?.[0]?.kind === Kind.VARIABLE && !error.path) return undefined;
  const node = error.nodes?.length === 1 ? error.nodes[0] : undefined;
  const field = node && fieldOf(node, error.message);
  if (!field) return undefined;
  // The original message repeats the whole input, which may hold a password.
  const detail = node.kind === Kind.VARIABLE_DEFINITION ? error.originalError?.message : undefined;
  const originalError = invalidField(field, 'INVALID_VALUE', { detail: detail ?? error.message });
  return new GraphQLError(error.message, { nodes: node, path: error.path, originalError });
}

function fieldOf(node: ASTNode, message: string): string | undefined {
  if (node.kind === Kind.VARIABLE_DEFINITION) {
    const variable = node.variable.name.value;
    const path = new RegExp(` at "${variable}[\\w.[\\]]*\\.(\\w+)(\\[\\d+])*"; `).exec(message);
    return path?.[1] ?? fieldGiven(variable, node.loc?.endToken) ?? variable;
  }
  return isValueNode(node) ? fieldBefore(node.loc?.startToken) : undefined;
}

/** The name in the closest `name:` before a token. */
function fieldBefore(token: Token | null | undefined): string | undefined {
  while (token && token.kind !== TokenKind.COLON) token = token.prev;
  return token?.prev?.value;
}

/** The field that a variable is first passed to. */
function fieldGiven(variable: string, token: Token | null | undefined): string | undefined {
  while (token && !(token.kind === TokenKind.DOLLAR && token.next?.value === variable)) token = token.next;
  return fieldBefore(token);
}
