// An existing application whose types and fields have Airside's names. It prints the answer to its first argument.
import { ApolloDriver } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Field, GraphQLModule, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { AirsideModule, Public } from 'airside';

const TYPE_BY_FIELD = { apiKeys: 'ApiKey', door: 'Passkey', factors: 'SecondFactors', talk: 'Session' };
const skip = [
  ...['apiKeys', 'apiKeyCreate', 'apiKeyRevoke'],
  ...['passkeys', 'passkeyRegisterBegin', 'passkeyRegister', 'passkeyRename'],
  ...['secondFactors', 'clearSecondFactors', 'exportData', 'sessions'],
];

class OwnResolver {}
for (const [field, name] of Object.entries(TYPE_BY_FIELD)) {
  class Own {}
  Field(() => String)(Own.prototype, 'label');
  ObjectType(name)(Own);
  const { prototype } = OwnResolver;
  prototype[field] = () => ({ label: 'its own' });
  Query(() => Own, { name: field })(prototype, field, Object.getOwnPropertyDescriptor(prototype, field));
}
Resolver()(OwnResolver);
Public()(OwnResolver);

class AppModule {}
Module({
  imports: [
    GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
    AirsideModule.forRoot({ features: [], graphql: 'external', user: { skip } }),
  ],
  providers: [OwnResolver],
})(AppModule);

const app = await NestFactory.create(AppModule, { logger: ['error'] });
await app.listen(0, '127.0.0.1');
const response = await fetch(`${await app.getUrl()}/graphql`, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ query: process.argv[2] }),
});
console.log(await response.text());
await app.close();
