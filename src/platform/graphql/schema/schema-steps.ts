import { Injectable } from '@nestjs/common';
import type { GraphQLSchema } from 'graphql';

type Step = (schema: GraphQLSchema) => GraphQLSchema;

/** Changes to one application's schema. Add them in a constructor: Nest builds the schema in `onModuleInit`. */
@Injectable()
export class SchemaSteps {
  private readonly steps: Step[] = [];

  add(step: Step): void {
    this.steps.push(step);
  }

  apply(schema: GraphQLSchema): GraphQLSchema {
    return this.steps.reduce((changed, step) => step(changed), schema);
  }
}
