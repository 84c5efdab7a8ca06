import { type ConstDirectiveNode, type GraphQLSchema, isInterfaceType, isObjectType } from 'graphql';

interface Annotated {
  astNode?: { directives?: readonly ConstDirectiveNode[] } | null;
}

/** Whether a type or field has `@Directive('@cacheControl(…)')`, which Apollo honours without being asked. */
export function hasCacheHints(schema: GraphQLSchema): boolean {
  return Object.values(schema.getTypeMap()).some((type) => {
    const fields = isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [];
    return isHinted(type) || fields.some(isHinted);
  });
}

function isHinted({ astNode }: Annotated): boolean {
  return astNode?.directives?.some(({ name }) => name.value === 'cacheControl') ?? false;
}
