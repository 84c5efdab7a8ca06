import type { Type } from '@nestjs/common';
import { Field } from '@nestjs/graphql';
import type { AddedField } from './added-field.js';

/**
 * Gives an input type or an arguments type the added fields. Nest keeps a class's fields for the whole process,
 * so the class must be one that a single application's resolver has made.
 */
export function AddedInputs(
  fields: AddedField[],
  isRequired: (field: AddedField) => boolean = () => false,
): (target: Type) => void {
  return (target) => {
    for (const field of fields) {
      const nullable = !isRequired(field);
      // GraphQL cannot deprecate what must be given.
      const deprecationReason = nullable ? field.options.deprecationReason : undefined;
      const options = { nullable, description: field.options.description, deprecationReason };
      Field(field.graphqlType, options)(target.prototype as object, field.name);
    }
  };
}
