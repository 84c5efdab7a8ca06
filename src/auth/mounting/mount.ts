import { applyDecorators, type Type } from '@nestjs/common';
import { Mutation } from '@nestjs/graphql';
import { ForAccount } from '../access/access-rules.js';
import type { Account } from '../account.entity.js';
import { type PayloadField, payloadType } from './payloads.js';

export interface AccountOptions {
  entity: Type<Account>;
  /** In lower camel case. It prefixes the operations: `admin` gives `adminLogin`. */
  name: string;
  /** The GraphQL type of `authenticatable`. */
  type: Type;
}

/** Names and places the operations of one kind of account. */
export class Mount {
  constructor(private readonly options: AccountOptions) {}

  mutation(operation: string, fields: PayloadField[], description: string): MethodDecorator {
    const name = this.options.name + capitalized(operation);
    const payload = payloadType(`${capitalized(name)}Payload`, fields, this.options.type);
    return applyDecorators(
      ForAccount(this.options.name),
      Mutation(() => payload, { name, description, nullable: true }),
    );
  }
}

function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
