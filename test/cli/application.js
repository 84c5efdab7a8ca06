// An application's own command, with the options in AIRSIDE_OPTIONS. With OWN_GRAPHQL it has a GraphQLModule.
import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule } from '@nestjs/graphql';
import { runCli } from 'airside';

const { AIRSIDE_OPTIONS, OWN_GRAPHQL } = process.env;
const imports = OWN_GRAPHQL ? [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })] : [];

await runCli({ ...JSON.parse(AIRSIDE_OPTIONS), imports });
